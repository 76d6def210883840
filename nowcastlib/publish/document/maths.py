"""Maths in a Markdown cell: where JupyterLab finds it, and how pandoc is given what MathJax reads."""

import re

from nowcastlib.publish.document.pandoc import Node, node, span

_CHAR = r"(?!\n\s*\n|\n *~~~)[^`$]"  # maths ends with its paragraph, and never runs into or out of code
_GROUP = r"\{(?>\\.|[^{}]|" * 6 + r"\\." + r")*\}" * 6  # braces, nested up to six deep
_BODY = rf"(?>\\(?:text|mbox){_GROUP}|\\.|{_CHAR})+?"
# Three ways to write money: \$5; US$; from $5 to $6.
_MONEY = rf"\\\$|(?<=[A-Z])\$(?=[\s\d),./]|bn|m\b)|(?:\$ ?\d(?:(?![\\^_=]){_CHAR})*)+(?<!\d)\$(?= ?\d)"
_DELIMITED = rf"(?P<open>\$\$?|\\\\[(\[]){_BODY}(?:(?P=open)|\\\\[)\]])"
_ENVIRONMENT = rf"\\begin(?P<name>\{{[a-z]+\*?\}}){_BODY}\\end(?P=name)"
FOUND = re.compile(f"(?P<text>{_MONEY})|{_DELIMITED}|{_ENVIRONMENT}", re.DOTALL)
_DEFINITION = re.compile(rf"\\(?:(?:re)?newcommand|DeclareMathOperator)\*?\W*?(\\\w+)[^{{]*{_GROUP}")
_TAG = re.compile(r"\\tag\*?\{([^{}]*)\}")
# What MathJax reads and pandoc does not, and what to write instead.
_SPELLINGS = {
    r"(?<!\\)%.*|\\(label\{.*?\}|(nonumber|notag|[Ll]arge|LARGE|[Hh]uge|small|normalsize)\b)": "",
    r"\\def\s*(\\[a-zA-Z]+)(?:#\d)*#(\d)": r"\\newcommand{\1}[\2]",
    rf"\\(?:def|let)\s*(\\[a-zA-Z]+)\s*=?\s*(\\[a-zA-Z]+|{_GROUP})": r"\\newcommand{\1}{\2}",
    rf"\\(rm|bf|it|cal|sf|tt)(?![a-zA-Z])((?:{_GROUP}|(?!\\\\|\\end|\\right)[^{{}}&])*)": r"\\math\1{\2}",
    rf"(?:^|(?<=\{{))((?:{_GROUP}|[^{{}}])*?)\\over\b((?:{_GROUP}|[^{{}}])*)": r"\\frac{\1}{\2}",
    r"\\textcolor\b": r"\\color",
    r"\\hbox\b": r"\\mbox",
    r"(?s)\A(?!.*\\(?:begin|substack))(.*\\\\.*)": r"\\begin{gathered}\1\\end{gathered}",
}


def formula(source: str, macros: dict[str, str]) -> list[Node]:
    """A formula, then any number. It adds to the `macros`, which last to the notebook's end."""
    tex = re.sub(r"(?s)^(\$\$?|\\\\[(\[])(.*)(\1|\\\\[)\]])$", r"\2", source)
    for pattern, spelling in _SPELLINGS.items():
        tex = re.sub(pattern, spelling, tex)
    macros |= {definition[1]: definition[0] for definition in _DEFINITION.finditer(tex)}
    tags = _TAG.findall(tex)  # several numbers stay on their own lines
    tex = _TAG.sub("" if len(tags) == 1 else r"\\qquad\\text{(\1)}", _DEFINITION.sub("", tex)).strip()
    for name in [*reversed(macros)] * 2:  # one may use another, even a later one
        tex = macros[name] * (name in tex and macros[name] not in tex) + tex
    if re.match(r"\$[^$]|\\\\\(", source):
        return [node("Math", [{"t": "InlineMath"}, tex])] * bool(tex)
    number = [span("number", f"({tags[0]})")] if len(tags) == 1 else []
    return [span("equation", node("Math", [{"t": "DisplayMath"}, tex]), *number)] * bool(tex)
