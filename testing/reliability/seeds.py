"""Writes a parser's first inputs and its dictionary: seeds.py PARSER FOLDER

The inputs are the programs in our tests, examples and docs. The words are the short texts that
the parser's own source quotes.
"""
import hashlib
import json
import re
import sys
from pathlib import Path

LITERAL = re.compile(r'"""\n(.*?)"""|"((?:[^"\\\n]|\\.)*)"', re.S)
# For each parser: what its programs look like, and the sources that hold its words.
PARSERS = {
    "standard": (r"\?- |^\+\w+\(|\)\?", "dialect/standard function Standard.g4"),
    "souffle": (r"\.decl ", "dialect/souffle Souffle.g4"),
    "cozo": (r"\] *(:=|<-|<~)|^:(:|create)", "dialect/cozo fixed Cozo.g4"),
    "racket": (r"#lang datalog\s|\)[~?]\s*$", "dialect/racket Racket.g4"),
    "sexp": (r"\([!?~] \(", "dialect/racket dialect/syntax"),
    "dh": (r"relation [\w.]+\(", "dialect/dh Dh.g4"),
    "fluree": (r'"(where|insert|select|@context)"', "dialect/fluree"),
    "sql": (r"^(SELECT|WITH|INSERT|UPDATE|DELETE|MERGE|EXPLAIN|(CREATE|DROP) .*RULES) ", "bridge command"),
    "files": (r"\A.*[,;\t].*\n.*[,;\t]", "cli/load"),
}
FILES = [
    "0-1\t0x1F\t1.5e3\tword\n",
    '1[1, "a b", [2, c, nil]],$B(1.5, $A)\n',
    '2"a""b","[1, c, nil]"\n',
    '4{"a": 1, "b": [1.5, null], "c": "2026-01-31"}\n{"a": 2}\n',
]


def literals(source):
    for block, plain in LITERAL.findall(source):
        yield re.sub(r"\\(.)", lambda m: {"n": "\n", "t": "\t"}.get(m[1], m[1]), block or plain)


def texts():
    for path in Path().glob("**/src/test/**/*.java"):
        yield from literals(path.read_text("utf-8"))
    for path in Path("docs").glob("*.md"):
        yield from re.findall(r"```\w*\n(.*?)```", path.read_text("utf-8"), re.S)
    for path in [*Path().glob("**/src/test/resources/**/*"), *Path("examples").glob("*/*")]:
        if path.suffix == ".jsonl":
            yield from (json.loads(line)["query"] for line in path.read_text("utf-8").splitlines())
        elif path.suffix == ".sql":
            yield from path.read_text("utf-8").splitlines()
        elif path.suffix in (".dl", ".dh", ".rkt", ".json"):
            yield path.read_text("utf-8")


def words(places):
    for path in Path().glob("**/src/main/**/*.*"):
        if any(path.as_posix().endswith(p) or f"hornbridge/{p}/" in path.as_posix() for p in places):
            source = path.read_text("utf-8")
            quoted = re.findall(r"'([^'\n]+)'", source) if path.suffix == ".g4" else literals(source)
            yield from (word for word in quoted if re.fullmatch(r"[!-~]{2,32}", word))


def main(parser, folder):
    mark, places = PARSERS[parser]
    seeds = {text for text in texts() if re.search(mark, text, re.M)}
    if parser == "files":
        seeds = {"3" + text for text in seeds}.union(FILES)
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in seeds:
        data = re.sub(r"\A\s*#lang datalog/sexp", "", seed).encode()
        (corpus / hashlib.sha1(data).hexdigest()).write_bytes(data)
    lines = sorted({json.dumps(word) for word in words(places.split())})
    (folder / "words").write_text("\n".join(lines) + "\n")


main(sys.argv[1], Path(sys.argv[2]))
