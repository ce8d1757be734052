"""Binary files: reads the channels of some formats, and says how to convert the others."""

import contextlib
import io
import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from fatiguelib._base.errors import ReadError
from fatiguelib.files._echo import Log
from fatiguelib.files._formats.text import is_binary

_SIGNATURES = {b"\x93NUMPY": "NumPy", b"TDSm": "TDMS", b"MATLAB 5": "MATLAB", b"MATLAB 7": "MATLAB"}
# Their libraries load these formats whole, and OpenFAST's takes up to 40 times the file's size.
_MOST_MEGABYTES = {"RPC III": 2000, "MATLAB": 2000, "OpenFAST": 200}
_OPENFAST_LAYOUTS = (1, 2, 3, 4)
_OPENFAST_WITH_FLOATS = 3  # the other layouts pack a value into two bytes
_OPENFAST_WITH_NAME_LENGTH = 4
_ARCHIVES = (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!")
_CATMAN_VERSIONS = range(5000, 5100)  # the file's first two bytes
_BLADED_SUFFIX = re.compile(r"\.[$%]\d+")
_WITH_WEIO = "convert it with the package weio: weio.read({!r}).toDataFrame().to_csv('loads.csv')."


@dataclass(frozen=True)
class Channel:
    name: str
    data: Any  # anything with a length, a dtype and slices
    unit: str = ""
    interval: float | None = None
    group: str = ""


def binary_kind(path: Path, head: bytes) -> str | None:
    """The key in `READERS` of a file that starts with `head`."""
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            return kind
    if head.startswith(b"FORMAT") and head[128:].startswith(b"NUM_HEADER_BLOCKS"):
        return "RPC III"
    if path.suffix.lower() == ".mat" and b"\0" in head[:20]:  # version 4 has no signature
        return "MATLAB"
    if _openfast_data_bytes(head) and (b"Time    " in head or path.suffix.lower() == ".outb"):
        return "OpenFAST"
    return None


def _openfast_data_bytes(head: bytes) -> int | None:
    """The size of the values that the head of an .outb file announces. It has no signature."""
    layout = int.from_bytes(head[:2], "little")
    if layout not in _OPENFAST_LAYOUTS or len(head) < 12:
        return None
    start = 4 if layout == _OPENFAST_WITH_NAME_LENGTH else 2
    channels, steps = struct.unpack_from("<II", head, start)
    return channels * steps * (8 if layout == _OPENFAST_WITH_FLOATS else 2)


def binary_channels(log: Log, kind: str) -> list[Channel]:
    log.format = kind
    limit = _MOST_MEGABYTES.get(kind)
    if limit and log.path.stat().st_size > limit * 1e6:
        raise log.error(
            f"it is larger than the limit of {limit:,} MB for {kind}. Export fewer channels, or "
            "export it as text."
        )
    try:
        return list(READERS[kind](log))
    except (ReadError, ImportError, MemoryError):
        raise
    except Exception as error:  # each library has its own ways to fail on a damaged file
        raise log.error(f"it is damaged, or is not {kind} data ({error}).") from error


def _library(module: str, log: Log) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{log.path.name}: {log.format} files need the optional extra 'formats'. "
            "To install fatiguelib[formats], run this in the checkout: pip install '.[formats]'"
        ) from error


def _from_array(name: str, array: np.ndarray, log: Log) -> Iterator[Channel]:
    """A channel per field or per column. The longer side of a matrix is time."""
    if array.dtype.names:
        for field in array.dtype.names:
            yield Channel(field, array[field].ravel())
        return
    array = np.atleast_1d(array.squeeze())
    if array.ndim == 1:
        yield Channel(name, array)
    elif array.ndim == 2:
        if array.shape[0] < array.shape[1]:
            log.note(f"The rows of the {array.shape} array are read as channels.")
            array = array.T
        for position in range(array.shape[1]):
            yield Channel(f"{name} {position}" if name else "", array[:, position])
    else:
        log.note(f"An array of shape {array.shape} is not read.")


def _numpy(log: Log) -> Iterator[Channel]:
    return _from_array("", np.load(log.path, mmap_mode="r", allow_pickle=False), log)


def _rpc(log: Log) -> Iterator[Channel]:
    library = _library("rpc3", log)
    with contextlib.redirect_stderr(io.StringIO()):  # where it draws a progress bar
        # Its `strip` would drop the last samples of a signal that ends on a constant value.
        channels, header = library.read(str(log.path), strip=False)
    stated = header.get("SAMPLES") or header["FRAMES"] * header["PTS_PER_FRAME"]
    for channel in channels:
        yield Channel(channel.name, channel.data[: int(stated)], channel.unit, channel.dt)


class _TdmsData:
    """A TDMS channel that is read only when it is sliced."""

    def __init__(self, library: ModuleType, log: Log, channel: Any) -> None:
        self.library, self.path, self.key = library, log.path, (channel.group_name, channel.name)
        self.length, self.dtype = len(channel), channel.dtype

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, part: slice) -> Any:
        with self.library.TdmsFile.open(self.path) as file:
            return file[self.key[0]][self.key[1]][part]


def _tdms(log: Log) -> Iterator[Channel]:
    library = _library("nptdms", log)
    file = library.TdmsFile.read_metadata(log.path)
    if file.file_status.incomplete_final_segment:
        log.warn("The file ends in the middle of a segment, so its last samples are missing.")
    for group in file.groups():
        for channel in group.channels():
            stated = channel.properties
            unit, interval = stated.get("unit_string", ""), stated.get("wf_increment")
            yield Channel(
                channel.name, _TdmsData(library, log, channel), unit, interval, group.name
            )


def _matlab(log: Log) -> Iterator[Channel]:
    def within(group: str, variables: dict[str, Any]) -> Iterator[Channel]:
        for name, value in variables.items():
            if isinstance(value, dict):
                yield from within(f"{group}/{name}".lstrip("/"), value)
            elif isinstance(value, np.ndarray) and value.size > 1 and value.dtype.kind in "biufc":
                for channel in _from_array(name, value, log):
                    yield Channel(channel.name, channel.data, group=group)

    return within("", _library("pymatreader", log).read_mat(str(log.path)))


def _openfast(log: Log) -> Iterator[Channel]:
    library = _library("openfast_io.FAST_output_reader", log)
    with log.path.open("rb") as file:
        announced = _openfast_data_bytes(file.read(12)) or 0
    if announced > log.path.stat().st_size:
        raise log.error("it is shorter than its header says, as when a simulation was cut off.")
    values, info, *_ = library.load_binary_output(str(log.path))
    for position, name in enumerate(info["attribute_names"]):
        yield Channel(name, values[:, position], info["attribute_units"][position])


READERS: dict[str, Callable[[Log], Iterator[Channel]]] = {
    "NumPy": _numpy,
    "RPC III": _rpc,
    "TDMS": _tdms,
    "MATLAB": _matlab,
    "OpenFAST": _openfast,
}


def how_to_convert(path: Path, head: bytes) -> str | None:
    """Advice for a file whose format is known, but is not read."""
    suffix = path.suffix.lower()
    if head.startswith(_ARCHIVES) or suffix == ".npz":
        return "this is an archive. Unpack it, and read the file inside."
    if _is_hawc2(path, head):
        return (
            "this is part of a HAWC2 result (.sel and .dat), whose binary form is not read. Run "
            "HAWC2 with 'data_format hawc_ascii' and give the .dat file, or "
            + _WITH_WEIO.format(path.with_suffix(".sel").name)
        )
    if _BLADED_SUFFIX.fullmatch(suffix) and (suffix[1] == "%" or is_binary(head) or b"\0" in head):
        return (
            "this is part of a Bladed result, whose binary form is not read. Export the channels "
            "from Bladed as text, or " + _WITH_WEIO.format(path.stem + suffix.replace("%", "$"))
        )
    if int.from_bytes(head[:2], "little") in _CATMAN_VERSIONS and b"\0" in head[2:8]:
        return (
            "this is an HBM catman binary file, which is not read. In catman, export it as ASCII "
            "or MATLAB. Without catman, the package apread opens it."
        )
    if re.match(rb'"TOB[123]"', head):
        return (
            "this is a Campbell TOB binary file, which is not read. Convert it to TOA5 with "
            "Campbell's CardConvert."
        )
    if head.startswith(b"\x89HDF"):
        return (
            "this is an HDF5 file, such as HAWC2's gtsdf, which is not read. Open it with h5py, "
            "or a gtsdf file with wetb.gtsdf.load, and save the channel with numpy.save."
        )
    return None


def _is_hawc2(path: Path, head: bytes) -> bool:
    """HAWC2 writes bare numbers to a .dat file, and describes them in a .sel file."""
    if path.suffix.lower() == ".sel":
        return b"Scans" in head or b"HAWC2" in head.upper()
    description = path.with_suffix(".sel")
    if path.suffix.lower() != ".dat" or not description.is_file():
        return False
    with description.open("rb") as file:
        return b"BINARY" in file.read(4096).upper() or is_binary(head)
