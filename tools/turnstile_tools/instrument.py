"""How a program is built for the explorer: with a call before each access that it makes."""

from __future__ import annotations

import re
from functools import lru_cache

from .catalogue import EXPLORER
from .paths import ROOT

# A section of the ELF file: for each piece of inline assembly that touches memory, a line of text.
ASSEMBLY_SECTION = ".turnstile.assembly"
SEEN, UNSEEN = "seen", "unseen"

_INLINE = re.compile(rb"^#APP\n(.*?)^#NO_APP\n", re.MULTILINE | re.DOTALL)
# With nothing between the two calls but moves, arithmetic and debugging information.
_WRITE_THEN_READ = re.compile(
    rb"\tcall\t__tsan_write(\d+|_range)\n"
    rb"((?:(?:\t(?:mov[bwlzs]+|leal|addl|subl|sall|imull|pushl|popl|\.\w+)\b.*|"
    rb"\.LV?[A-Z]+\d+:)\n)*)"
    rb"\tcall\t__tsan_read\1\n"
)
_STORE = re.compile(rb"^\t(?!\.|pushl)\w+\t.*(?<!%e..)(?<!%..)$", re.MULTILINE)
# To write a bit-field is to load its word, change some bits, and store the word.
_BIT_FIELD = re.compile(
    rb"\tcall\t__tsan_write([124])\n(?P<between>(?:\t(?!call|j).*\n){0,8}?"
    rb"\tmov\w+\t(?P<word>[^$%\n].*|\(.*), %\w+\n(?:\t(?:and|or)[bwl]\t.*, %\w+\n){1,2})"
    rb"(?P<store>\tmov[bwl]\t%\w+, (?P=word)\n)"
)
_PLAIN_STORE = re.compile(r"\tmov([bwl])\t[$%][^,]*, ([^%].*)")
_PLAIN_LOAD = re.compile(r"\tmov\w+\t([^$%].*), %\w+")
_PLAIN_PUSH = re.compile(r"\tpushl\t([^$%].*)")
# The frame, constants, a thread's own variables, and the return address in main's first lines.
_NOT_SHARED = re.compile(r"%e[bs]p|\.L|@|^-4\(%e(cx|di)\)$")
_ORIGIN = re.compile(r'# (\d+) "(.*)" 1')
_LABELS = re.compile(r"(?:[\w.$]+:\s*)*")
_OPERAND = re.compile(r"(?:[^,(]|\([^)]*\))+")
_LOCKABLE = re.compile(r"(xchg|cmpxchg8b|cmpxchg|xadd|add|sub|inc|dec|and|or|xor|not|neg)([bwl]?)")
_WITHOUT_ACCESS = re.compile(r"\..*|j\w+|lea[wl]?|nop[wl]?|prefetch\w*|push\w*|pop\w*")
_HIDDEN_ACCESS = re.compile(r"(movs|stos|lods|scas|cmps)[bwl]?|int|sysenter|syscall")
_SIZES = {"b": 1, "w": 2, "l": 4}


@lru_cache(maxsize=None)
def wrapped_functions() -> list[str]:
    doors = (ROOT / EXPLORER / "entry.S").read_text(encoding="utf-8")
    return re.findall(r"^(?:wrapper |door __wrap_)(\w+)", doors, re.MULTILINE)


def flags() -> list[str]:
    """gcc would turn a short strcpy or the like into stores that it does not announce."""
    opaque = [f"-fno-builtin-{name}" for name in wrapped_functions()]
    return ["-fsanitize=thread", "--param=tsan-instrument-func-entry-exit=0", "-Wno-tsan", *opaque]


def link_flags() -> list[str]:
    return ["-T", f"{EXPLORER}/explorer.ld", *(f"--wrap={name}" for name in wrapped_functions())]


def _call(function: str, operand: str | None, number: int) -> list[str]:
    """Code that calls function(&operand, number) or function(number), and changes no register."""
    address = [f"leal {operand}, %eax", f"pushl ${number}", "pushl %eax"] if operand else []
    arguments = address or [f"pushl ${number}"] * 2
    return ["pushfl", "pushal", *arguments, f"call {function}", "addl $8, %esp", "popal", "popfl"]


def _size(mnemonic: str, suffix: str, operands: list[str]) -> int:
    if mnemonic == "cmpxchg8b":
        return 8
    register = next((operand for operand in operands if re.fullmatch(r"%\w+", operand)), "%eax")
    return _SIZES.get(suffix, 4 if register[1] == "e" else 1 if register[-1] in "lh" else 2)


def _announcement(statement: str, is_locked: bool) -> list[str] | None:
    """What must come before an instruction; None if it touches memory in some other way."""
    mnemonic, _, rest = statement.replace("\t", " ").partition(" ")
    operands = [operand.strip() for operand in _OPERAND.findall(rest)]
    memory = [operand for operand in operands if not re.fullmatch(r"%\w+|\$.*|", operand)]
    fence = _call("__tsan_atomic_thread_fence", None, 5)
    if mnemonic in ("mfence", "cpuid") or (is_locked and memory and "%esp" in memory[0]):
        return fence
    if _HIDDEN_ACCESS.fullmatch(mnemonic) or (mnemonic.startswith("rep") and rest.strip() != "nop"):
        return None if rest or not mnemonic.startswith("rep") else []
    if not memory or _WITHOUT_ACCESS.fullmatch(mnemonic) or mnemonic == "rep":
        return []
    lockable = _LOCKABLE.fullmatch(mnemonic)
    if lockable and (is_locked or lockable[1] == "xchg") and not re.search("%esp|:", memory[0]):
        size = _size(lockable[1], lockable[2], operands)
        return _call("__explore_locked_instruction", memory[0], size)
    return [] if re.fullmatch(r"-?\d*\(%e[bs]p\)", memory[0]) else None


def _patch_statements(line: str, is_locked: bool, kinds: set[str]) -> tuple[list[str], bool]:
    """Returns the new lines, and whether a `lock` prefix is still waiting for its instruction."""
    patched: list[str] = []
    for statement in line.partition("#")[0].split(";"):
        labels = _LABELS.match(statement.strip())
        assert labels
        statement = statement.strip()[labels.end() :]
        patched.append(labels[0])
        if prefix := re.match(r"lock\b\s*", statement):
            is_locked, statement = True, statement[prefix.end() :]
        if statement:
            before = _announcement(statement, is_locked)
            kinds.update([UNSEEN] if before is None else [SEEN] if before else [])
            patched += [*(before or []), "lock " * is_locked + statement]
            is_locked = False
    return patched, is_locked


def _patch_block(block: re.Match[bytes]) -> bytes:
    lines, notes, place, is_locked = [], set(), "", False
    for line in block[1].decode("latin-1").splitlines():
        if origin := _ORIGIN.fullmatch(line):
            place = f"{origin[2].rpartition('/')[2]}:{origin[1]}"
        if line.lstrip().startswith(("#", ".")):
            lines.append(line)
            continue
        kinds: set[str] = set()
        patched, is_locked = _patch_statements(line, is_locked, kinds)
        lines += patched
        notes |= {f"{kind} {place}" for kind in kinds}
    for note in sorted(notes):
        lines += [f".pushsection {ASSEMBLY_SECTION}", f'.ascii "{note}\\n"', ".popsection"]
    return "\n".join(["#APP", *lines, "#NO_APP\n"]).encode("latin-1")


def _patch_copy(pair: re.Match[bytes]) -> bytes:
    """If the write has not happened by the time of the read, the two are one copy."""
    suffix, between = pair[1], pair[2]
    sizes = re.findall(rb"pushl\t\$(\d+)\n", between)
    size = int(suffix if suffix.isdigit() else min(sizes, key=int, default=b"0"))
    stores = _STORE.findall(between)
    are_spills = all(b"(%ebp)" in store for store in stores) and 4 * len(stores) < size // 2
    if stores and not are_spills:
        return pair[0]
    return b"\tcall\t__explore_copy_to\n%s\tcall\t__explore_copy_from%s\n" % (between, suffix)


def _patch_bit_field(write: re.Match[bytes]) -> bytes:
    size, word = _SIZES[chr(write["store"][len("\tmov")])], write["word"].decode("latin-1")
    if "%esp" in word:
        return write[0]
    call = "".join(f"\t{line}\n" for line in _call(f"__tsan_write{size}", word, 0))
    return b"\tcall\t__tsan_read%s\n%s%s%s" % (
        write[1],
        write["between"],
        call.encode("latin-1"),
        write["store"],
    )


def _unannounced(line: str, last_call: str, accesses_since: int) -> list[str]:
    """What must come before one of gcc's own instructions."""
    if store := _PLAIN_STORE.fullmatch(line):
        is_announced = last_call.startswith(("__tsan_write", "__explore_copy_from"))
        if not is_announced and not _NOT_SHARED.search(store[2]):
            return _call(f"__tsan_write{_SIZES[store[1]]}", store[2], 0)
    elif push := _PLAIN_PUSH.fullmatch(line):
        is_announced = last_call.startswith("__tsan_read") and accesses_since == 0
        if not is_announced and not _NOT_SHARED.search(push[1]):
            return _call("__tsan_read4", push[1], 0)
    return []


def _patch_structures(listing: bytes) -> bytes:
    """gcc says nothing of a structure that is passed by value, or stored from a function's result."""
    lines, last_call, accesses, is_inline = [], "", 0, False
    for line in listing.decode("latin-1").split("\n"):
        is_inline = line == "#APP" or (is_inline and line != "#NO_APP")
        if line.startswith("\tcall\t") or re.fullmatch(r"[A-Za-z_][\w.]*:", line):
            last_call, accesses = line.removeprefix("\tcall\t"), 0
        elif not is_inline:
            lines += [f"\t{new}" for new in _unannounced(line, last_call, accesses)]
            load = _PLAIN_LOAD.fullmatch(line) or _PLAIN_PUSH.fullmatch(line)
            accesses += bool(load and not _NOT_SHARED.search(load[1]))
        lines.append(line)
    return "\n".join(lines).encode("latin-1")


def patch_assembly(listing: bytes) -> bytes:
    """Mends what gcc announces badly or not at all: structures, bit-fields and inline assembly."""
    listing = _patch_structures(_WRITE_THEN_READ.sub(_patch_copy, listing))
    return _INLINE.sub(_patch_block, _BIT_FIELD.sub(_patch_bit_field, listing))
