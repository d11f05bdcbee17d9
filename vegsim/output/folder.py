"""A run's folder. Until a run is whole, all of it stays in a hidden folder within."""

import json
import os
import shutil
import signal
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from vegsim.errors import InputError, listed
from vegsim.output.results import Writer

FORMAT_VERSION = 1
SUMMARY = "summary.json"
_WORK = ".unfinished"


def read_summary(folder: Path) -> dict[str, Any]:
    """Refuses a folder that does not hold a finished run."""
    if not (folder / SUMMARY).is_file():
        if (folder / _WORK).is_dir():
            raise InputError(f"{folder} holds a run that has not finished. If it was stopped, run it with --resume.")
        raise InputError(
            f"{folder} is not a run's folder: it has no {SUMMARY}. Name the folder that `vegsim run` wrote."
        )
    try:
        summary = json.loads((folder / SUMMARY).read_text(encoding="utf-8-sig"))
        version = summary["format_version"] if {"vegsim", "members", "files"} <= summary.keys() else None
    except (OSError, ValueError, KeyError, AttributeError):
        version = None
    if not isinstance(version, int):
        raise InputError(f"{folder / SUMMARY} is damaged, or was not written by vegsim.")
    if version > FORMAT_VERSION:
        raise InputError(f"{folder} has format version {version}; this vegsim reads {FORMAT_VERSION}. Update vegsim.")
    return summary


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Once the results are whole, it is too late to stop."""
    in_main = threading.current_thread() is threading.main_thread()
    before = {s: signal.signal(s, signal.SIG_IGN) for s in (signal.SIGINT, signal.SIGTERM) if in_main}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path, self.work = path, path / _WORK

    def summary(self) -> dict[str, Any] | None:
        """That of the finished run that the folder holds."""
        with suppress(InputError):
            return read_summary(self.path)
        return None

    def _own_files(self) -> list[str]:
        """What vegsim wrote here, including files of a run that was killed as they were moved into place."""
        names = list((self.summary() or {}).get("files", []))
        with suppress(OSError, ValueError):
            names += json.loads((self.work / "moving").read_text(encoding="utf-8"))
        return [name for name in names if isinstance(name, str) and name == Path(name).name != ".."]

    def refuse_to_replace(self, names: Iterable[str], inputs: Collection[Path], overwrite: bool) -> None:
        """Files that vegsim did not write are replaced only on request, and a run's own input never."""
        own = self._own_files()
        foreign = [name for name in names if (self.path / name).exists() and name not in own]
        if needed := [name for name in foreign if (self.path / name).resolve() in inputs]:
            raise InputError(f"The run would replace its own input, {self.path / needed[0]}. Choose another --out.")
        if foreign and not overwrite:
            raise InputError(f"{self.path} already holds {listed(foreign)}. Choose another --out, or --overwrite.")

    def finished_parts(self) -> dict[str, str]:
        """The members that a stopped run had finished, with their fingerprints."""
        parts = {}
        for path in self.work.glob("*.json"):
            with suppress(OSError, ValueError, KeyError):
                parts[json.loads(path.read_text(encoding="utf-8"))["member"]] = path.stem
        return parts

    def forget_parts(self) -> None:
        for path in sorted(self.work.iterdir(), key=lambda path: path.suffix != ".json"):
            if path.suffix:
                path.unlink()

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keeps other runs out, and removes the hidden folder at the end unless it holds finished members."""
        is_new = not self.path.exists()
        try:
            self.work.mkdir(parents=True, exist_ok=True)
            lock = (self.work / "lock").open("w")
        except OSError as error:
            raise InputError(f"Cannot write into {self.path}: {error.strerror}. Choose another --out.") from None
        with lock:
            try:
                if hasattr(os, "lockf"):
                    os.lockf(lock.fileno(), os.F_TLOCK, 0)
            except (BlockingIOError, PermissionError):
                raise InputError(
                    f"Another run is writing into {self.path}. Wait for it, or choose another --out."
                ) from None
            except OSError:
                pass  # some network file systems have no locks
            try:
                yield
            finally:
                if not any(self.work.glob("*.json")) and not (self.work / "moving").exists():
                    lock.close()
                    shutil.rmtree(self.work, ignore_errors=True)
                    if is_new:
                        with suppress(OSError):
                            self.path.rmdir()

    def publish(self, files: Mapping[str, Writer], keep_parts: bool) -> None:
        """Write every file, and only then replace those of an earlier run. The summary comes last."""
        staged = self.work / "staged"
        shutil.rmtree(staged, ignore_errors=True)
        staged.mkdir()
        try:
            for name, write in files.items():
                write(staged / name)
                with (staged / name).open("rb+") as stream:
                    os.fsync(stream.fileno())
            with _uninterrupted():
                old = self._own_files()
                (self.work / "moving").write_text(json.dumps([*old, *files]), encoding="utf-8")
                for name in (SUMMARY, *old):
                    (self.path / name).unlink(missing_ok=True)
                for name in sorted(files, key=lambda name: name == SUMMARY):
                    (staged / name).replace(self.path / name)
                (self.work / "moving").unlink()
                if not keep_parts:
                    self.forget_parts()
        finally:
            shutil.rmtree(staged, ignore_errors=True)
