"""A user's own Python file, named as `file.py:name`: loading it here, and on workers that have no copy."""

import hashlib
import sys
import threading
import traceback
from dataclasses import dataclass
from pathlib import Path
from tokenize import open as open_source
from types import ModuleType
from typing import Any

from hxmoo.errors import HxmooError, InputError, unknown

_DEFINING = threading.RLock()  # a cluster worker runs several tasks at once


def names_a_file(reference: object) -> bool:
    return isinstance(reference, str) and reference.rpartition(":")[0].endswith(".py")


@dataclass(frozen=True)
class UserCode:
    """A file's text, and a name in it. Unpickling this defines its module, so send it before its objects."""

    path: Path
    source: str
    attribute: str

    @classmethod
    def read(cls, reference: str) -> "UserCode":
        file, _, attribute = reference.rpartition(":")
        try:
            with open_source(file) as stream:
                return cls(Path(file), stream.read(), attribute)
        except (OSError, SyntaxError, ValueError) as error:
            raise InputError(f"cannot read {file}: {getattr(error, 'strerror', error)}") from None

    def load(self) -> Any:
        """Run the file, once in each process, and take the name from it."""
        try:
            module = _define(str(self.path), self.source)
        except (Exception, SystemExit) as error:
            raise InputError(f"{self.path} failed to load: {describe_failure(error)}") from None
        if not hasattr(module, self.attribute):
            defined = [
                name
                for name, item in vars(module).items()
                if getattr(item, "__module__", "") == module.__name__
            ]
            raise InputError(unknown(f"name in {self.path.name}", self.attribute, defined))
        return getattr(module, self.attribute)

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (str(self.path), self.source, self.attribute)


def _arrive(path: str, source: str, attribute: str) -> UserCode:
    _define(path, source)
    return UserCode(Path(path), source, attribute)


def _define(path: str, source: str) -> ModuleType:
    name = f"hxmoo_user_{hashlib.sha256((path + source).encode()).hexdigest()[:16]}"
    with _DEFINING:
        if name not in sys.modules:
            module = sys.modules[name] = ModuleType(name)
            module.__file__ = path
            try:
                exec(compile(source, path, "exec"), vars(module))
            except BaseException:
                del sys.modules[name]
                raise
        return sys.modules[name]


def describe_failure(error: BaseException) -> str:
    """An exception in one line, with its last place in the user's code, or else where it arose."""
    if isinstance(error, HxmooError):
        return str(error)
    frames = list(traceback.walk_tb(error.__traceback__))
    users = [each for each in frames if each[0].f_globals.get("__name__", "").startswith("hxmoo_user_")]
    text = f"{type(error).__name__}: {error}"
    if not frames or isinstance(error, SyntaxError):
        return text
    frame, line = (users or frames)[-1]
    return f"{text} ({Path(frame.f_code.co_filename).name}, line {line})"
