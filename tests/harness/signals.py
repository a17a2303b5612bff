"""Interrupts a process as MiniZinc does: by a signal, or on Windows by Ctrl-C to its console."""

import os
import signal
import subprocess
import sys

IS_WINDOWS = sys.platform == "win32"
SIGNALS = [signal.SIGINT] if IS_WINDOWS else [signal.SIGINT, signal.SIGTERM]
USER_SIGNAL = signal.SIGBREAK if IS_WINDOWS else signal.SIGUSR1
# For `Popen`. Ctrl-C reaches every process of a console, so the target needs its own.
INTERRUPTIBLE = {"creationflags": subprocess.CREATE_NO_WINDOW} if IS_WINDOWS else {}

_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
if kernel.AttachConsole(int(sys.argv[1])):
    kernel.SetConsoleCtrlHandler(None, True)
    sys.exit(not kernel.GenerateConsoleCtrlEvent(0, 0))
"""


def send(process, number=SIGNALS[-1]):
    """Does nothing to a process that has ended."""
    if IS_WINDOWS:
        command = [sys._base_executable, "-S", "-c", _CTRL_C, str(process.pid)]
        subprocess.run(command, creationflags=subprocess.DETACHED_PROCESS, check=True)
    else:
        process.send_signal(number)


def exists(pid):
    """A child that has ended counts until it is reaped, where that is needed."""
    try:
        if not IS_WINDOWS:
            os.kill(pid, 0)
            return True
        import _winapi

        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, pid)
    except OSError:
        return False
    try:
        return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
    finally:
        _winapi.CloseHandle(handle)
