"""Storm as a judge."""

import stormpy


def values(path, properties):
    """The number of states, and each property's value in the initial state."""
    program = stormpy.parse_prism_program(str(path), prism_compatibility=True)
    model, found = stormpy.build_model(program), []
    for formula in stormpy.parse_properties(
        properties if isinstance(properties, str) else ";".join(properties), program
    ):
        result = stormpy.model_checking(model, formula, environment=stormpy.Environment())
        value = str(
            result[model.initial_states[0]] if result.is_qualitative() else result.get_value(model.initial_states[0])
        )
        found.append(value == "True" if result.is_qualitative() else float(value))
    return model.nr_states, found
