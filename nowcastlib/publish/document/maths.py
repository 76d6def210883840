"""Maths in a Markdown cell: where JupyterLab finds it, and how pandoc is given what MathJax reads."""

import re

from nowcastlib.publish.document.pandoc import Node, node, span

_CHAR = r"(?!\n\s*\n)[^`$]"  # maths ends with its paragraph
_GROUP = r"\{(?>\\.|[^{}]|" * 6 + r"\\." + r")*\}" * 6  # braces, nested up to six deep
_BODY = rf"(?>\\(?:text|mbox){_GROUP}|\\.|{_CHAR})+?"
FOUND = re.compile(
    r"^[ >]*(?P<fence>```+|~~~+)[^`\n]*\n.*?(?:^[ >]*(?P=fence)|\Z)|(?P<ticks>`+)[^\n]*?(?P=ticks)"  # code
    r"|\\\$|(?<=[A-Z])\$(?=[\s\d),./]|bn|m\b)"  # money: \$ and US$
    rf"|(?:\$ ?\d(?:(?![\\^_=]){_CHAR})*)+(?<!\d)\$(?= ?\d)"  # more money: from $5 to $6
    rf"|(?P<open>\$\$?|\\\\[(\[])(?P<tex>{_BODY})(?:(?P=open)|\\\\[)\]])"
    rf"|(?P<environment>\\begin(?P<name>\{{[a-z]+\*?\}}){_BODY}\\end(?P=name))",
    re.MULTILINE | re.DOTALL,
)
_DEFINITION = re.compile(rf"\\(?:(?:re)?newcommand|DeclareMathOperator)\*?\W*?(\\\w+)[^{{]*{_GROUP}")
_TAG = re.compile(r"\\tag\*?\{([^{}]*)\}")
# What MathJax reads and pandoc does not, and what to write instead.
_SPELLINGS = {
    r"(?<!\\)%.*|\\(label\{.*?\}|(nonumber|notag|[Ll]arge|LARGE|[Hh]uge|small|normalsize)\b)": "",
    r"\\def\s*(\\[a-zA-Z]+)(?:(?:#\d)*#(\d))?": r"\\newcommand{\1}[0\2]",
    r"\\let\s*(\\[a-zA-Z]+)\s*=?\s*(\\[a-zA-Z]+)": r"\\newcommand{\1}{\2}",
    rf"\\(rm|bf|it|cal|sf|tt)(?![a-zA-Z])((?:{_GROUP}|(?!\\\\|\\end|\\right)[^{{}}&])*)": r"\\math\1{\2}",
    rf"(?:^|(?<=\{{))((?:{_GROUP}|[^{{}}])*?)\\over\b((?:{_GROUP}|[^{{}}])*)": r"\\frac{\1}{\2}",
    r"\\textcolor\b": r"\\color",
    r"\\hbox\b": r"\\mbox",
    r"(?s)\A(?!.*\\(?:begin|substack))(.*\\\\.*)": r"\\begin{gathered}\1\\end{gathered}",
}


def formula(found: re.Match[str], macros: dict[str, str]) -> list[Node]:
    """What `FOUND` found, then any number. It adds to the `macros`, which last to the notebook's end."""
    tex = found["tex"] or found["environment"]
    for pattern, spelling in _SPELLINGS.items():
        tex = re.sub(pattern, spelling, tex)
    macros |= {definition[1]: definition[0] for definition in _DEFINITION.finditer(tex)}
    tags = _TAG.findall(tex)  # several numbers stay on their own lines
    tex = _TAG.sub("" if len(tags) == 1 else r"\\qquad\\text{(\1)}", _DEFINITION.sub("", tex)).strip()
    for name in [*reversed(macros)] * 2:  # one may use another, even a later one
        tex = macros[name] * (name in tex and macros[name] not in tex) + tex
    if found["open"] in ("$", r"\\("):
        return [node("Math", [{"t": "InlineMath"}, tex])] * bool(tex)
    number = [span("number", f"({tags[0]})")] if len(tags) == 1 else []
    return [span("equation", node("Math", [{"t": "DisplayMath"}, tex]), *number)] * bool(tex)
