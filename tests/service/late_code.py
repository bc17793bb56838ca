"""Start as a server does, and print the kernels and modules that a child would still have to bring in.

It is a program of its own because a test run has compiled and imported much by other ways.
"""

import ast
import json
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from numba.core import event
from numba.extending import is_jitted

import riskmath
from service.answering import JSON, Content, answer
from service.app import CALCULATIONS, create_app, warm_up
from service.examples import examples_for
from service.launch.kernel_cache import cache_in_use
from service.settings import Settings

RECORDED = Path(__file__).parent.parent / "compatibility" / "recorded"


def kernels_called(module, by_kernels):
    """Give the kernels that a module's own kernels name, or else those that its plain Python names."""
    compiled = {value.py_func.__name__ for value in module.__dict__.values() if is_jitted(value)}
    statements = ast.parse(Path(module.__file__).read_text()).body
    callers = [node for node in statements if (getattr(node, "name", None) in compiled) == by_kernels]
    named = [_meaning(node, module) for statement in callers for node in ast.walk(statement)]
    return set(filter(is_jitted, named))


def unready_kernels(modules):
    """Yield what is wrong with the kernels that Python calls. The rest come with their callers.

    One that another kernel calls too is ready after compiling that, but not after loading it from the cache. So the
    first start would note that the example which calls it from Python is not needed.
    """
    outer, inner = (
        {kernel for module in modules for kernel in kernels_called(module, by_kernels)} for by_kernels in (False, True)
    )
    for kernel in outer:
        name = f"{kernel.__module__}.{kernel.__name__}"
        yield from [f"no example compiles {name}"] * (not kernel.signatures)
        yield from [f"both Python and a kernel call {name}"] * (kernel in inner)


def _meaning(node, module):
    match node:
        case ast.Name(name, ast.Load()):
            return getattr(module, name, None)
        case ast.Attribute(ast.Name(owner), name):
            return getattr(getattr(module, owner, None), name, None)
    return None


def unready_imports(module):
    """Name what a module imports inside its functions, if that has not been imported yet."""
    tree = ast.parse(Path(module.__file__).read_text())
    inner = [
        node for function in ast.walk(tree) if isinstance(function, ast.FunctionDef) for node in ast.walk(function)
    ]
    names = [node.module for node in inner if isinstance(node, ast.ImportFrom)]
    names += [alias.name for node in inner if isinstance(node, ast.Import) for alias in node.names]
    return sorted(set(names) - sys.modules.keys())


def requests():
    for route in CALCULATIONS:
        yield from ((f"{route} {name}", route, body) for name, body in examples_for(route).items())
    for path in sorted(RECORDED.glob("*.json")):
        recording = json.loads(path.read_text())
        yield path.stem, recording["route"], recording["request"]


def main():
    warm_up(create_app(Settings()), cache_in_use())
    modules = [import_module(found.name) for found in pkgutil.walk_packages(riskmath.__path__, "riskmath.")]
    late = sorted(unready_kernels(modules))
    late += [f"no example imports {name}" for module in modules for name in unready_imports(module)]
    for name, route, body in requests():
        before = set(sys.modules)
        with event.install_recorder("numba:compiler_lock") as locking:
            answer(CALCULATIONS[route], Content(json.dumps(body).encode()), JSON, Settings())
        late += [f"{name} compiles a kernel"] * bool(locking.buffer)
        late += [f"{name} imports {module}" for module in sorted(sys.modules.keys() - before)[:3]]
    print(json.dumps(late))


if __name__ == "__main__":
    main()
