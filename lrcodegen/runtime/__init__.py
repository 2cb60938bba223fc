"""What a generated module runs, as ordinary Python.

The linker (`lrcodegen/emit/module/linker.py`) copies the definitions that a grammar
reaches into its module, with their comments. So this package has rules of its own:

- It runs on Python 3.9, and imports only the standard library and itself.
- Its files share one namespace once linked, so no two may define the same name. A name
  that users must not rely on begins with an underscore, though other files import it.
- A file's docstring heads its part of the module.
- What depends on the grammar is declared in `generated.py` and written by a template.
- An `if` that tests a name of `switches.py` is settled by the linker.
- `_Text` and `_NO_TEXT` are copied as `str` and `""`, or as `bytes` and `b""`. `_Item`
  is copied as the classes of the result.
"""
