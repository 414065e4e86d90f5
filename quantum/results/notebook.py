"""A notebook asks results for their picture, but they know no outputs. So `api` registers what draws them."""

from functools import singledispatch


@singledispatch
def shown(results: object) -> str:
    raise NotImplementedError(f"nothing draws {type(results).__name__}")
