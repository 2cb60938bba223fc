"""Transformers, which turn a tree into a value from its leaves up"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from lrcodegen.compat.lark.runtime.errors import GrammarError, VisitError
from lrcodegen.compat.lark.runtime.nodes import Meta, Token, Tree


class _DiscardType:
    def __repr__(self) -> str:
        return "Discard"


# A method returns this to leave its node out of the parent's children.
Discard = _DiscardType()


class Transformer:
    """Turns a tree into a value, by calling a method for each subtree and token.

    A rule's method gets the values of its children, and a terminal's gets the token.
    Subclasses also override the private methods, so those have Lark's names.
    """

    __visit_tokens__ = True

    def __init__(self, visit_tokens: bool = True) -> None:
        self.__visit_tokens__ = visit_tokens

    def __class_getitem__(cls, types: object) -> Any:
        return cls

    def __default__(self, data: str, children: list[Any], meta: Meta | None) -> Any:
        """Return the value of a tree that has no method."""
        return Tree(data, children, meta)

    def __default_token__(self, token: Token) -> Any:
        """Return the value of a token that has no method."""
        return token

    def __mul__(self, other: Any) -> TransformerChain:
        return TransformerChain(self, other)

    def transform(self, tree: Any) -> Any:
        if not isinstance(tree, Tree) and hasattr(tree, "iter_subtrees"):
            raise TypeError("this tree is from another parser: use its own Transformer")
        return next(iter(self._transform_children([tree])), None)

    def _transform_tree(self, tree: Tree) -> Any:
        return self._call_userfunc(tree, [*self._transform_children(tree.children)])

    def _transform_children(self, nodes: list[Any]) -> Any:
        """Return the nodes' values, recursing only if a subclass overrides the descent."""
        own, base = type(self), Transformer
        recurses = (
            own._transform_tree is not base._transform_tree
            or own._transform_children is not base._transform_children
        )
        work: list[tuple[Any, Iterator[Any], list[Any]]] = [(None, iter(nodes), [])]
        while True:
            parent, children, values = work[-1]
            for child in children:
                if not isinstance(child, Tree):
                    # Not `isinstance`: a postlexer may make tokens of the lark package.
                    if self.__visit_tokens__ and hasattr(type(child), "new_borrow_pos"):
                        child = self._call_userfunc_token(child)
                elif recurses:
                    child = self._transform_tree(child)
                else:
                    work.append((child, iter(child.children), []))
                    break
                if child is not Discard:
                    values.append(child)
            else:
                work.pop()
                if not work:
                    return values
                if (value := self._call_userfunc(parent, values)) is not Discard:
                    work[-1][2].append(value)

    def _call_userfunc(self, tree: Tree, new_children: Any = None) -> Any:
        values = tree.children if new_children is None else new_children
        method = getattr(self, tree.data, None)
        if method is None:
            return self.__default__(tree.data, values, tree.meta)
        style = getattr(method, "visit_wrapper", None)
        try:
            return (
                style(method, tree.data, values, tree.meta) if style else method(values)
            )
        except GrammarError:
            raise
        except Exception as error:
            raise VisitError(tree.data, tree, error) from error

    def _call_userfunc_token(self, token: Token) -> Any:
        method = getattr(self, token.type, None)
        if method is None:
            return self.__default_token__(token)
        try:
            return method(token)
        except GrammarError:
            raise
        except Exception as error:
            raise VisitError(token.type, token, error) from error


class Transformer_NonRecursive(Transformer):
    """This behaves as `Transformer`, which does not recurse either."""


class Transformer_InPlaceRecursive(Transformer):
    """Replaces each tree's children by their values, depth first."""

    def _transform_tree(self, tree: Tree) -> Any:
        tree.children = [*self._transform_children(tree.children)]
        return self._call_userfunc(tree)


class Transformer_InPlace(Transformer):
    """Replaces each tree's children by their values, level by level."""

    def transform(self, tree: Any) -> Any:
        for each in tree.iter_subtrees():
            each.children = [*self._transform_children(each.children)]
        return self._transform_tree(tree)

    def _transform_tree(self, tree: Tree) -> Any:
        return self._call_userfunc(tree)


class TransformerChain:
    """`first * second` gives the result of one transformer to the next."""

    def __init__(self, *transformers: Any) -> None:
        self.transformers = transformers

    def __mul__(self, other: Any) -> TransformerChain:
        return TransformerChain(*self.transformers, other)

    def transform(self, tree: Any) -> Any:
        value = tree
        for each in self.transformers:
            value = each.transform(value)
        return value


def merge_transformers(base_transformer: Any = None, **parts: Any) -> Any:
    """Add the methods of other transformers to one, named `prefix__rule`.

    The rules of an imported grammar have such names.
    """
    merged = Transformer() if base_transformer is None else base_transformer
    for prefix, part in parts.items():
        names = (name for name in dir(part) if name[0] != "_" and name != "transform")
        for name in (name for name in names if callable(getattr(part, name))):
            if hasattr(merged, f"{prefix}__{name}"):
                raise AttributeError(f"there is a method {prefix}__{name} already")
            setattr(merged, f"{prefix}__{name}", getattr(part, name))
    return merged


def v_args(
    inline: bool = False, meta: bool = False, tree: bool = False, wrapper: Any = None
) -> Callable[[Any], Any]:
    """Choose the arguments of the decorated method, or of all methods of a class.

    `inline` passes the children as separate arguments, and `meta` passes the tree's
    position before them. `tree` passes one `Tree`. With `wrapper`, the call is left to
    `wrapper(method, data, children, meta)`.
    """
    if [inline or meta, tree, wrapper is not None].count(True) > 1:
        raise ValueError("tree and wrapper each go with no other argument")
    if meta:
        wrapper = _with_meta_inline if inline else _with_meta
    elif inline or tree:
        wrapper = _inline if inline else _as_tree

    def decorate(target: Any) -> Any:
        is_walker = hasattr(target, "transform") or hasattr(target, "visit_children")
        if not (isinstance(target, type) and is_walker):
            return _MethodWithArgs(target, wrapper)
        for name, member in list(vars(target).items()):
            is_method = name[0] != "_" and callable(getattr(target, name))
            if is_method and not isinstance(member, _MethodWithArgs):
                setattr(target, name, _MethodWithArgs(member, wrapper))
        return target

    return decorate


def _inline(method: Any, data: str, children: list[Any], meta: Meta) -> Any:
    return method(*children)


def _with_meta(method: Any, data: str, children: list[Any], meta: Meta) -> Any:
    return method(meta, children)


def _with_meta_inline(method: Any, data: str, children: list[Any], meta: Meta) -> Any:
    return method(meta, *children)


def _as_tree(method: Any, data: str, children: list[Any], meta: Meta) -> Any:
    return method(Tree(data, children, meta))


class _MethodWithArgs:
    """Wraps a method, or a callable such as `float`, with how `v_args` calls it."""

    def __init__(self, target: Any, style: Any) -> None:
        self.__wrapped__: Any = (
            target.__wrapped__ if type(target) is _MethodWithArgs else target
        )
        self.visit_wrapper = style

    def __set_name__(self, owner: type, name: str) -> None:
        if hasattr(self.__wrapped__, "__set_name__"):
            self.__wrapped__.__set_name__(owner, name)

    def __get__(self, instance: object, owner: type | None = None) -> _MethodWithArgs:
        bind = getattr(type(self.__wrapped__), "__get__", None)
        if bind is None:
            return self
        return _MethodWithArgs(
            bind(self.__wrapped__, instance, owner), self.visit_wrapper
        )

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.__wrapped__(*arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "__wrapped__"), name)
