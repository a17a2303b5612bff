"""What one engine tells another, and the pipes that carry it."""

import os

import pytest
from harness import Draw, scaled
from harness.models import queens, random_model
from harness.solving import random_search, read, reporting

from fzn_solver.options import Options
from fzn_solver.parallel.member import Member
from fzn_solver.parallel.pipes import PipeLink
from fzn_solver.search.worker import Worker


def member_of(text, **options):
    return Member(Worker(read(text), Options(check_reasons=True, **options), print))


def rows_of(member):
    places = range(member.worker.model.variable_count)
    solutions = member.worker.solutions()
    return sorted(tuple(solution[at] for at in places) for solution in solutions)


def test_facts_exclude_no_solution_though_private_variables_differ():
    imported = 0
    for turn in range(scaled(60)):
        draw = Draw(f"exchange/{turn}")
        xs = random_model(draw) if turn % 3 else queens(draw.problem, draw.randint(5, 7))
        text = draw.problem.text(random_search(draw, draw.problem.variables))
        with reporting(text, turn):
            author, reader = member_of(text), member_of(text, all_solutions=True)
            for member in author, reader:
                space = member.worker.space
                for x in draw.sample(xs, 2):
                    lit = space.poster.eq(space.variables.var(x.index), draw.choice(x.values))
                    space.poster.same(space.poster.new_lit(), lit)
            author.worker.space.search.analyser.export_size = 50
            rows_of(author)
            reader.exchange.import_facts(author.exchange.export_facts())
            imported += reader.exchange.imported
            assert rows_of(reader) == rows_of(member_of(text, all_solutions=True))
    assert imported > scaled(30)


def test_a_value_literal_made_after_loading_travels_by_its_value():
    text = "var 1..100: x :: output_var; var 1..100: y :: output_var; solve satisfy;"
    author, reader = member_of(text), member_of(text, all_solutions=True)
    reader.worker.space.poster.eq(reader.worker.space.variables.var(1), 20)
    poster, variables = author.worker.space.poster, author.worker.space.variables
    poster.clause([poster.eq(variables.var(0), 50) ^ 1])
    poster.clause([poster.eq(variables.var(1), 7)])
    poster.clause([poster.new_lit()])
    reader.exchange.import_facts(author.exchange.export_facts())
    assert rows_of(reader) == [(x, 7) for x in range(1, 101) if x != 50]


def test_other_models_have_other_fingerprints():
    texts = [f"var 1..{n}: x :: output_var; solve satisfy;" for n in (5, 5, 6)]
    same, again, other = [member_of(text).fingerprint for text in texts]
    assert same == again != other


@pytest.fixture
def links():
    there, back = os.pipe(), os.pipe()
    pair = PipeLink(there[0], back[1]), PipeLink(back[0], there[1])
    yield pair
    for link in pair:
        link.close()


def test_both_sides_can_send_more_than_a_pipe_holds(links):
    sent = [(at, bytes([at]) * 700_000) for at in range(5)]
    for link in links:
        for message in sent:
            link.send(message)
        assert link.is_congested
    received = [[], []]
    for _ in range(1000):
        for link, messages in zip(links, received, strict=True):
            messages += link.receive()
    assert received == [sent, sent]
    assert not any(link.is_congested for link in links)


def test_whole_messages_outlive_their_sender_and_a_torn_one_is_dropped(links):
    sender, receiver = links
    sender.send((1, "whole"))
    sender.send((2, bytes(5_000_000)))
    sender.close()
    receiver.send((3, "into the void"))
    received = []
    while not receiver.is_closed:
        received += receiver.receive()
    assert received == [(1, "whole")]
