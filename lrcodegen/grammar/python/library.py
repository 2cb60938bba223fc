"""The names of Python's library, listed here because each Python knows only its own."""

_BUILTINS = """
ArithmeticError AssertionError AttributeError BaseException BlockingIOError
BrokenPipeError BufferError BytesWarning ChildProcessError ConnectionAbortedError
ConnectionError ConnectionRefusedError ConnectionResetError DeprecationWarning EOFError
Ellipsis EnvironmentError Exception False FileExistsError FileNotFoundError
FloatingPointError FutureWarning GeneratorExit IOError ImportError ImportWarning
IndentationError IndexError InterruptedError IsADirectoryError KeyError
KeyboardInterrupt LookupError MemoryError ModuleNotFoundError NameError None
NotADirectoryError NotImplemented NotImplementedError OSError OverflowError
PendingDeprecationWarning PermissionError ProcessLookupError RecursionError
ReferenceError ResourceWarning RuntimeError RuntimeWarning StopAsyncIteration
StopIteration SyntaxError SyntaxWarning SystemError SystemExit TabError TimeoutError
True TypeError UnboundLocalError UnicodeDecodeError UnicodeEncodeError UnicodeError
UnicodeTranslateError UnicodeWarning UserWarning ValueError Warning ZeroDivisionError
abs all any ascii bin bool breakpoint bytearray bytes callable chr classmethod compile
complex delattr dict dir divmod enumerate eval exec filter float format frozenset
getattr globals hasattr hash hex id input int isinstance issubclass iter len list locals
map max memoryview min next object oct open ord pow print property range repr reversed
round set setattr slice sorted staticmethod str sum super tuple type vars zip
"""
# Those of any Python from 3.10 to 3.15.
_MODULES = """
__future__ _thread abc aifc annotationlib antigravity argparse array ast asynchat
asyncio asyncore atexit audioop base64 bdb binascii binhex bisect builtins bz2 cProfile
calendar cgi cgitb chunk cmath cmd code codecs codeop collections colorsys compileall
compression concurrent configparser contextlib contextvars copy copyreg crypt csv ctypes
curses dataclasses datetime dbm decimal difflib dis distutils doctest email encodings
ensurepip enum errno faulthandler fcntl filecmp fileinput fnmatch fractions ftplib
functools gc genericpath getopt getpass gettext glob graphlib grp gzip hashlib heapq
hmac html http idlelib imaplib imghdr imp importlib inspect io ipaddress itertools json
keyword lib2to3 linecache locale logging lzma mailbox mailcap marshal math mimetypes
mmap modulefinder msilib msvcrt multiprocessing netrc nis nntplib nt ntpath nturl2path
numbers opcode operator optparse os ossaudiodev pathlib pdb pickle pickletools pipes
pkgutil platform plistlib poplib posix posixpath pprint profile profiling pstats pty pwd
py_compile pyclbr pydoc pydoc_data pyexpat queue quopri random re readline reprlib
resource rlcompleter runpy sched secrets select selectors shelve shlex shutil signal
site smtpd smtplib sndhdr socket socketserver spwd sqlite3 sre_compile sre_constants
sre_parse ssl stat statistics string stringprep struct subprocess sunau symtable sys
sysconfig syslog tabnanny tarfile telnetlib tempfile termios textwrap this threading
time timeit tkinter token tokenize tomllib trace traceback tracemalloc tty turtle
turtledemo types typing unicodedata unittest urllib uu uuid venv warnings wave weakref
webbrowser winreg winsound wsgiref xdrlib xml xmlrpc zipapp zipfile zipimport zlib
zoneinfo
"""
# By the minor version that brought them: built-in names, modules, and the members of the
# modules that a grammar is likely to use.
_ADDED = {
    10: """
        EncodingWarning aiter anext contextlib.aclosing dataclasses.KW_ONLY
        itertools.pairwise statistics.correlation statistics.covariance
        statistics.linear_regression types.EllipsisType types.NoneType
        types.NotImplementedType types.UnionType typing.Concatenate typing.ParamSpec
        typing.ParamSpecArgs typing.ParamSpecKwargs typing.TypeAlias typing.TypeGuard
        typing.is_typeddict
    """,
    11: """
        BaseExceptionGroup ExceptionGroup contextlib.chdir datetime.UTC enum.CONFORM
        enum.CONTINUOUS enum.EJECT enum.EnumCheck enum.EnumType enum.FlagBoundary
        enum.KEEP enum.NAMED_FLAGS enum.ReprEnum enum.STRICT enum.StrEnum enum.UNIQUE
        enum.global_enum enum.global_enum_repr enum.global_flag_repr enum.global_str
        enum.member enum.nonmember enum.pickle_by_enum_name enum.pickle_by_global_name
        enum.property enum.verify math.cbrt math.exp2 operator.call re.NOFLAG
        typing.LiteralString typing.Never typing.NotRequired typing.Required typing.Self
        typing.TypeVarTuple typing.Unpack typing.assert_never typing.assert_type
        typing.clear_overloads typing.dataclass_transform typing.get_overloads
        typing.reveal_type tomllib
    """,
    12: """
        collections.abc.Buffer itertools.batched math.sumprod types.get_original_bases
        typing.TypeAliasType typing.override
    """,
    13: """
        PythonFinalizationError copy.replace enum.EnumDict math.fma re.PatternError
        statistics.kde statistics.kde_random types.CapsuleType typing.NoDefault
        typing.ReadOnly typing.TypeIs typing.get_protocol_members typing.is_protocol
    """,
    14: """
        annotationlib compression
    """,
    15: """
        ImportCycleError frozendict profiling sentinel
    """,
}

BUILTINS = frozenset(_BUILTINS.split())  # of Python 3.9
STANDARD_MODULES = frozenset(_MODULES.split())
ADDED_IN = {name: minor for minor, names in _ADDED.items() for name in names.split()}
# On any Python, on Windows, or once `site` has run.
POSSIBLE_BUILTINS = BUILTINS.union(
    (name for name in ADDED_IN.keys() - STANDARD_MODULES if "." not in name),
    ("WindowsError", "copyright", "credits", "exit", "help", "license", "quit"),
    ("__build_class__", "__debug__", "__doc__", "__import__", "__loader__"),
    ("__name__", "__package__", "__spec__"),
)
