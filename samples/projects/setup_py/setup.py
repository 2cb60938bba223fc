from setuptools import setup

setup(
    name="durations",
    version="1.0",
    package_dir={"": "src"},
    packages=["durations"],
    lrcodegen=[
        {"grammar": "grammar/duration.bnf", "output": "src/durations/parser.py"},
    ],
)
