"""Reads what an editor can show from the capabilities that it announces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lsprotocol import types


@dataclass(frozen=True)
class Capabilities:
    """The optional parts of the protocol that the server may use in its answers."""

    markdown_hovers: bool = True
    nested_symbols: bool = True
    code_actions: bool = True
    preferred_actions: bool = True
    all_completion_kinds: bool = True
    token_types: tuple[str, ...] = ()  # empty if the editor does not limit them
    file_watchers: bool = False


def capabilities_of(client: types.ClientCapabilities) -> Capabilities:
    """Read a client's capabilities. One that describes no feature gets the full answers."""
    watchers = _flag(client, "workspace.did_change_watched_files.dynamic_registration")
    text = client.text_document
    if text is None:
        return Capabilities(file_watchers=watchers)
    formats = _look_up(text, "hover.content_format") or ()  # the preferred one is first
    return Capabilities(
        markdown_hovers=types.MarkupKind.Markdown in formats[:1],
        nested_symbols=_flag(
            text, "document_symbol.hierarchical_document_symbol_support"
        ),
        code_actions=_flag(text, "code_action.code_action_literal_support"),
        preferred_actions=_flag(text, "code_action.is_preferred_support"),
        # A client that lists its kinds promises to cope with any others.
        all_completion_kinds=_flag(text, "completion.completion_item_kind.value_set"),
        token_types=tuple(_look_up(text, "semantic_tokens.token_types") or ()),
        file_watchers=watchers,
    )


def _flag(section: Any, path: str) -> bool:
    return bool(_look_up(section, path))


def _look_up(section: Any, path: str) -> Any:
    """Follow a dotted path of attributes, any of which may be None."""
    for name in path.split("."):
        section = section and getattr(section, name)
    return section
