"""The public interface as plain data, to be held against that of each release."""

import inspect

from gktm import core
from gktm.core import cli
from qgis.core import QgsApplication, QgsExpression, QgsProcessingParameterDefinition


def describe():
    """With the plugin loaded."""
    provider = QgsApplication.processingRegistry().providerById("gktm")
    functions = [f for f in QgsExpression.Functions() if f.name().startswith("gktm_")]
    return {
        "algorithms": {a.id(): _algorithm(a) for a in provider.algorithms()},
        "functions": {f.name(): _function(f) for f in functions},
        "flags": {
            name: _flag(action)
            for action in cli._parser()._actions
            for name in action.option_strings or [action.dest]
        },
        "core": {name: _python(getattr(core, name)) for name in core.__all__},
    }


def _algorithm(algorithm):
    return {
        "parameters": {p.name(): _parameter(p) for p in algorithm.parameterDefinitions()},
        "outputs": {o.name(): o.type() for o in algorithm.outputDefinitions()},
    }


def _parameter(parameter):
    optional = parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
    default = parameter.defaultValue()
    # Even with a default: QGIS calls a model invalid that gives no value to such a parameter.
    facts = {"type": parameter.type(), "required": not optional}
    if default is not None:
        facts["default"] = default
    if parameter.type() == "enum":
        facts["choices"] = dict.fromkeys(parameter.options(), True)
    return facts


def _function(function):
    return {
        p.name(): {"place": place, "required": not p.optional()}
        | ({"default": p.defaultValue()} if p.optional() else {})
        for place, p in enumerate(function.parameters())
    }


def _flag(action):
    facts = {"required": action.required, "takes_value": action.nargs != 0}
    if action.default is not None:
        facts["default"] = action.default
    return facts | ({"choices": dict.fromkeys(action.choices, True)} if action.choices else {})


def _python(value):
    if inspect.isfunction(value):
        return {"module": value.__module__, "arguments": _arguments(value)}
    if isinstance(value, dict):
        return dict.fromkeys(value, True)
    if not inspect.isclass(value):
        return type(value).__name__
    members = {
        name: _arguments(member) if inspect.isfunction(member) else True
        for name, member in vars(value).items()
        if not name.startswith("_") or (name == "__init__" and inspect.isfunction(member))
    }
    bases = {
        base.__name__: True for base in value.__mro__[1:] if base.__module__.startswith("gktm")
    }
    # Python 3.11 lists an enum's members apart.
    members |= dict.fromkeys(getattr(value, "__members__", ()), True)
    return {"module": value.__module__, "members": members, "bases": bases}


def _arguments(function):
    found = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        required = each.default is each.empty and each.kind < each.VAR_KEYWORD
        found[each.name] = {"required": required and each.kind != each.VAR_POSITIONAL}
        if each.kind != each.KEYWORD_ONLY:
            found[each.name]["place"] = place
        if each.default is not each.empty:
            found[each.name]["default"] = repr(each.default)
    return found


def breaks(old, new, where=""):
    """What a program written against `old` would miss in `new`. Additions must be optional."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        relaxed = where.endswith("/required") and not new
        return [] if old == new or relaxed else [f"{where}: {old!r} became {new!r}"]
    found = [f"{where}/{name} is gone" for name in old if name not in new]
    for name, value in new.items():
        if name in old:
            found += breaks(old[name], value, f"{where}/{name}")
        elif isinstance(value, dict) and value.get("required") is True:
            found.append(f"{where}/{name} is new and required")
    return found
