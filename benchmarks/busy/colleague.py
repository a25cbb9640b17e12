"""Someone at a board, who knows of it only what the server last sent, as the page does."""

import json
import random
import re
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from benchmarks.site import Answer, Person

QUIET_POLL_SECONDS, BUSY_POLL_SECONDS = 1.5, 0.2  # As in board/polling.js.
PAUSE_SECONDS = (4, 12)
_TOOLBAR = re.compile(r'data-revision="(\d+)" data-moment="([^"]*)"( data-busy)?')
_TILE = re.compile(r'id="tile-(\d+)"[^>]* data-version="(\d+)"')


class Move(NamedTuple):
    username: str
    tile: int
    seen_version: int
    affiliate: int


class Colleague:
    def __init__(self, person: Person, name: str, round_id: int, searches: Sequence[str]) -> None:
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.saved: list[Move] = []
        self.refused = 0
        self._person, self._name, self._searches = person, name, searches
        self._board, self._rng = f"/rounds/{round_id}/", random.Random(name)
        self._revision, self._moment, self._is_busy = -1, "", False
        self._versions: dict[int, int] = {}
        self._note("Opening a board", person.get(self._board))

    def poll(self, until: float) -> None:
        connection = self._person.connect_again()
        time.sleep(random.Random(self._name).uniform(0, QUIET_POLL_SECONDS))
        while time.monotonic() < until:
            self._note("Poll", connection.get(f"{self._board}board/?moment={self._moment}"))
            time.sleep(BUSY_POLL_SECONDS if self._is_busy else QUIET_POLL_SECONDS)

    def work(self, until: float, *, optimizes: bool) -> None:
        steps = [self._move] * 12 + [self._open_family] * 2
        steps += [self._read_history, self._go_home] * 3
        optimize_at = self._rng.uniform(time.monotonic(), until - PAUSE_SECONDS[1])
        time.sleep(self._rng.uniform(0, PAUSE_SECONDS[1]))
        while time.monotonic() < until:
            if optimizes and time.monotonic() > optimize_at:
                optimizes = False
                self._post("Asking to reoptimize", "optimize/", {"warned": "on"})
            else:
                self._rng.choice(steps)()
            time.sleep(max(0, min(self._rng.uniform(*PAUSE_SECONDS), until - time.monotonic())))

    def _move(self) -> None:
        tile, version = self._rng.choice(sorted(self._versions.items()))
        preview = self._person.get(f"{self._board}tiles/{tile}/preview/")
        if not self._note("Picking a family up", preview):
            return
        options = json.loads(preview.text)
        place = self._rng.choice([pk for pk in options if options[pk]["change"] != "here now"])
        time.sleep(1)  # Dragging.
        path, values = f"tiles/{tile}/move/", {"version": version, "affiliate": place}
        text = self._post("Move", path, values)
        while "Move anyway" in text:  # Asked again if the obstacles have changed meanwhile.
            shown = text.partition('name="shown" value="')[2].partition('"')[0]
            time.sleep(2)  # Typing.
            text = self._post("Move", path, values | {"shown": shown, "reason": "A benchmark"})
        if 'data-saved="moved' in text:
            self.saved.append(Move(self._name, tile, version, int(place)))
        elif "Look at it again first" in text:
            self.refused += 1
        else:
            self.errors.append("A move was neither saved nor refused as stale")

    def _open_family(self) -> None:
        tile = self._rng.choice(sorted(self._versions))
        self._note("Opening a family", self._person.get(f"{self._board}tiles/{tile}/"))

    def _read_history(self) -> None:
        self._note("History", self._person.get(f"/history/?{self._rng.choice(self._searches)}"))

    def _go_home(self) -> None:
        self._note("Home", self._person.get("/"))

    def _post(self, what: str, path: str, values: Mapping[str, object]) -> str:
        answer = self._person.post(self._board + path, values)
        self._note(what, answer)
        return answer.text

    def _note(self, what: str, answer: Answer) -> bool:
        self.seconds[what].append(answer.seconds)
        if answer.status not in (200, 204):
            self.errors.append(f"{what}: status {answer.status}")
            return False
        if (toolbar := _TOOLBAR.search(answer.text)) and int(toolbar[1]) >= self._revision:
            self._revision, self._moment = int(toolbar[1]), toolbar[2]
            self._is_busy = bool(toolbar[3])
            found = {int(pk): int(version) for pk, version in _TILE.findall(answer.text)}
            self._versions = self._versions | found
        return True
