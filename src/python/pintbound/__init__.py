"""How fast will a parallel-in-time method converge on your problem?

    import pintbound as pb
    print(pb.mgrit(A, dt=0.01, steps=256, coarsen=[4, 4]))
    print(pb.mgrit(step=my_step, size=n, dt=0.01, steps=256))

There is a function for each command of the program, and a keyword for each option.
"""
from . import _call, _commands, _core
from ._errors import Error, PintboundWarning
from ._result import Result

__version__ = _core.version
__all__ = ["Error", "PintboundWarning", "Result", *_commands.COMMANDS]
globals().update({name: _call.function_for(command)
                  for name, command in _commands.COMMANDS.items()})
