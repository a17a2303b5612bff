"""Runs solves in a child process, so that a crash or a hang is an answer like any other."""

import gc
import multiprocessing

from differential.solving import Answer

FORK = multiprocessing.get_context("fork")


def isolated(solves, hang_seconds=30):
    """The answer of each function. One child does as many as it survives."""
    answers = []
    while len(answers) < len(solves):
        receiver, sender = FORK.Pipe(duplex=False)
        child = FORK.Process(target=_serve, args=(solves[len(answers) :], sender))
        child.start()
        sender.close()
        try:
            while len(answers) < len(solves):
                if not receiver.poll(hang_seconds):
                    answers.append(Answer(trouble="hang", message=f"silent for {hang_seconds} s"))
                    child.kill()
                    break
                answers.append(receiver.recv())
        except EOFError:
            child.join()
            answers.append(Answer(trouble="crash", message=f"exit status {child.exitcode}"))
        child.join()
        receiver.close()
    return answers


def _serve(solves, sender):
    gc.freeze()  # or each collection would copy the parent's pages
    for solve in solves:
        sender.send(solve())
