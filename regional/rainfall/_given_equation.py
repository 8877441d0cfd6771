"""A user's own IDF equation, such as a town's official one, read as it is printed."""

import ast
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from regional._language import number, say, shortened
from regional._messages import Message, note, refusal
from regional.rainfall._limits import DAY_MIN, DurationRange

# Python's parser gives the tree of the formula, which `_value` walks. Nothing is ever run.
_OPERATIONS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_FUNCTIONS = {"ln": np.log, "log": np.log10, "exp": np.exp}
_PERIODS, _DURATIONS = (
    ("T", "TR", "Tr", "tr", "T_r", "T_R"),
    ("t", "td", "tc", "d", "D", "Td", "t_d", "t_c"),
)
_NUMBER = r"\d{1,3}(?:\.\d{3})+,\d+|\d{1,3}(?:,\d{3})+\.\d+|\d+(?:[.,]\d+)?"
_SIGNS = str.maketrans("×·∙⋅−–÷[]{}", "****--/()()")
_LONGEST_TEXT = 300
EXAMPLE = "826.8*T^0.143/(t+13.3)^0.79"

# Beyond these multiples of the atlas's rain, a slip is likelier than a true difference.
_LEAST_RATIO, _MOST_RATIO = 0.45, 1.7


@dataclass(frozen=True, eq=False)
class Piece:
    """One formula for the intensity in mm/h, and the durations for which it holds."""

    formula: str
    tree: ast.expr
    shortest_min: float = 5
    longest_min: float = DAY_MIN

    @classmethod
    def read(cls, text: str, shortest_min: float = 5, longest_min: float = DAY_MIN) -> "Piece":
        """From the formula as people type it.

        >>> Piece.read("i = 826,8 · Tr^0,143 / (td + 13,3)^0,79").formula
        '826.8*T^0.143/(t+13.3)^0.79'
        """
        try:
            formula = "".join(_tokens(text))
            piece = cls(
                formula,
                ast.parse(formula.replace("^", "**"), mode="eval").body,
                shortest_min,
                longest_min,
            )
            piece.intensity_mm_h(np.ones(1), np.ones(1))
            if not {"T", "t"} <= {
                node.id for node in ast.walk(piece.tree) if isinstance(node, ast.Name)
            }:
                raise ValueError(text)
        except (ValueError, SyntaxError, LookupError, AttributeError, TypeError, RecursionError):
            raise refusal(
                f"The equation '{shortened(text)}' cannot be read. Write it in quotes, with T for "
                "the return period in years, t for the duration in minutes, and ^ before each "
                f'exponent: "{EXAMPLE}".',
                f"Não foi possível ler a equação '{shortened(text)}'. Escreva-a entre aspas, com "
                "T para o período de retorno em anos, t para a duração em minutos e ^ antes de "
                f'cada expoente: "{EXAMPLE}".',
            ) from None
        return piece

    def intensity_mm_h(self, duration_min: np.ndarray, return_period_yr: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.asarray(_value(self.tree, {"t": duration_min, "T": return_period_yr}))

    def __str__(self) -> str:
        spaced = re.sub(r"(?<=[\w)])([*/+-])", r" \1 ", self.formula)
        return "i = " + say(spaced, spaced.replace(".", ","))


def _tokens(text: str) -> Iterator[str]:
    """With T, t, decimal points, and a sign for each product that print leaves out."""
    if len(text) > _LONGEST_TEXT:
        raise ValueError(text)
    text = re.sub(
        "[⁻⁰¹²³⁴-⁹][⁰¹²³⁴-⁹·˙.,]*(?<![·.,])",
        lambda found: "^" + re.sub("[·˙]", ".", found[0]),
        text,
    )
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("**", "^")
    text = re.sub(r"^[^=]*=|\(?\s*mm\s*/\s*h\s*\)?\s*$", "", text)
    ended = False  # whether a value has just ended
    for token in re.findall(rf"{_NUMBER}|x|[A-Za-wyz_]+|\S", text):
        if token[0].isdigit():
            if ended:  # an exponent that lost its place, as when it is copied from a PDF
                raise ValueError(token)
            whole, *decimals = re.split(r"[.,](?=\d+$)", token)
            token = ".".join([re.sub(r"\D", "", whole).lstrip("0") or "0", *decimals])
        elif token in ("x", "."):
            token = "*"
        elif token[0].isalpha():
            token = "T" if token in _PERIODS else "t" if token in _DURATIONS else token.lower()
        elif token not in "+-*/^()":
            raise ValueError(token)
        yield "*" + token if ended and (token[0].isalpha() or token == "(") else token
        ended = token[0].isdigit() or token in "Tt)"


def _value(node: Any, variables: Mapping[str, np.ndarray]) -> Any:
    if isinstance(node, ast.Constant):
        return np.asarray(node.value, dtype=float)
    if isinstance(node, ast.Name):
        return np.asarray(variables[node.id], dtype=float)
    if isinstance(node, ast.UnaryOp):
        return {ast.USub: -1, ast.UAdd: 1}[type(node.op)] * _value(node.operand, variables)
    if isinstance(node, ast.Call):
        (argument,) = node.args
        return _FUNCTIONS[node.func.id](_value(argument, variables))  # type: ignore[attr-defined]
    return _OPERATIONS[type(node.op)](_value(node.left, variables), _value(node.right, variables))


@dataclass(frozen=True, eq=False)
class GivenEquation:
    """An equation in one piece or several, by rising duration. Where two meet, the first holds."""

    pieces: tuple[Piece, ...]

    def __post_init__(self) -> None:
        for piece in self.pieces:
            if not 0 <= piece.shortest_min < piece.longest_min:
                low, high = number(piece.shortest_min), number(piece.longest_min)
                raise refusal(
                    f"A piece of the equation runs from {low} to {high} min. Give each its "
                    "shortest and its longest duration.",
                    f"Um trecho da equação vai de {low} a {high} min. Dê a cada um a sua menor e "
                    "a sua maior duração.",
                )
        for first, second in pairwise(self.pieces):
            if not 0 <= second.shortest_min - first.longest_min <= 1:
                end, start = number(first.longest_min), number(second.shortest_min)
                raise refusal(
                    f"One piece of the equation ends at {end} min, and the next starts at "
                    f"{start}. They must meet, with no gap and no overlap.",
                    f"Um trecho da equação termina em {end} min, e o seguinte começa em {start}. "
                    "Eles devem se encontrar, sem lacuna nem sobreposição.",
                )

    def narrowed(self, span: DurationRange) -> DurationRange:
        """The durations for which both it and the atlas hold."""
        low, high = self.pieces[0].shortest_min, self.pieces[-1].longest_min
        if max(low, span.shortest_min) >= min(high, span.longest_min):
            span.require(np.array([low, high]))
        why = say(
            f"The equation given is taken to hold from {number(low)} to {number(high)} min. A "
            "table of its pieces can state another range.",
            f"A equação informada é tomada como válida de {number(low)} a {number(high)} min. Uma "
            "tabela dos seus trechos pode indicar outra faixa.",
        )
        return DurationRange(max(low, span.shortest_min), min(high, span.longest_min), why)

    def depth_mm(self, duration_min: np.ndarray, return_period_yr: np.ndarray) -> np.ndarray:
        """Arrays broadcast."""
        depth = np.select(
            [duration_min <= piece.longest_min for piece in self.pieces],
            [
                piece.intensity_mm_h(duration_min, return_period_yr) * duration_min / 60
                for piece in self.pieces
            ],
        )
        if not (np.isfinite(depth) & (depth > 0)).all():
            raise refusal(
                "The equation gives no positive intensity for some of the durations and return "
                "periods. Check its signs and brackets.",
                "A equação não dá intensidade positiva em algumas das durações e períodos de "
                "retorno. Confira os sinais e os parênteses.",
            )
        return depth

    def rising_depth_mm(self, duration_min: np.ndarray, return_period_yr: np.ndarray) -> np.ndarray:
        """For a storm: where a piece starts under the end of the one before, it waits to catch
        up.
        """
        ends = [np.minimum(duration_min, piece.longest_min) for piece in self.pieces]
        return np.max([self.depth_mm(t, return_period_yr) for t in ends], axis=0)

    def require_like(
        self, span: DurationRange, atlas_mm: Callable[[np.ndarray], np.ndarray]
    ) -> None:
        """Refuse a piece that is far from the atlas's depths of 10 years, and name the likely
        slip.
        """
        for piece in self.pieces:
            low, high = np.clip(
                [piece.shortest_min, piece.longest_min], span.shortest_min, span.longest_min
            )
            t, ten = np.geomspace(low, high, 7), np.array(10.0)
            ours = atlas_mm(t) * 60 / t
            typed, in_hours = piece.intensity_mm_h(t, ten), piece.intensity_mm_h(t / 60, ten)
            ratios = typed / ours
            if (
                _LEAST_RATIO <= np.median(ratios) <= _MOST_RATIO
                and (abs(ratios - 1.75) < 1.5).all()
            ):
                continue
            per_minute, per_hectare = (
                say(
                    "It seems to be in mm/min: multiply it by 60.",
                    "Ela parece estar em mm/min: multiplique-a por 60.",
                ),
                say(
                    "It seems to be in L/(s·ha): multiply it by 0.36.",
                    "Ela parece estar em L/(s·ha): multiplique-a por 0,36.",
                ),
            )
            slips = {
                per_minute: typed * 60,
                per_hectare: typed * 0.36,
                say(
                    "It seems to take t in hours: write t/60 for t.",
                    "Ela parece usar t em horas: escreva t/60 no lugar de t.",
                ): in_hours,
                say(
                    "It seems to give the depth in mm: multiply it by 60/t.",
                    "Ela parece dar a altura em mm: multiplique-a por 60/t.",
                ): typed * 60 / t,
            }
            with np.errstate(all="ignore"):
                misses = {
                    text: np.nan_to_num(np.abs(np.log(i / ours)).max(), nan=np.inf)
                    for text, i in slips.items()
                }
            likely = min(misses, key=lambda text: misses[text])
            if misses[likely] > -np.log(_LEAST_RATIO):
                likely = say(
                    "Check its coefficients, and that i is in mm/h and t in minutes.",
                    "Confira os coeficientes, e se i está em mm/h e t em minutos.",
                )
            minutes, theirs, here = (
                number(round(t[3])),
                number(typed[3], ".3g"),
                number(ours[3], ".3g"),
            )
            raise refusal(
                f"The equation is far from the atlas: for {minutes} min and 10 years it gives "
                f"{theirs} mm/h, where the atlas has {here}. {likely}",
                f"A equação fica longe do atlas: para {minutes} min e 10 anos ela dá {theirs} "
                f"mm/h, e o atlas, {here}. {likely}",
            )

    def lines(self) -> list[str]:
        """Each piece, with its durations."""
        return [
            f"{piece}; {number(piece.shortest_min)} {say('to', 'a')} {number(piece.longest_min)} "
            "min"
            for piece in self.pieces
        ]

    def record(self) -> list[dict[str, Any]]:
        return [
            {"formula": p.formula, "shortest_min": p.shortest_min, "longest_min": p.longest_min}
            for p in self.pieces
        ]

    def note(self) -> Message:
        return note(
            "given_equation",
            "The equation that was given governs, and the atlas's depths are only for comparison. "
            "It has no confidence limits. Check that its source allows these durations and return "
            "periods.",
            "A equação informada prevalece, e as alturas do atlas servem só de comparação. Ela "
            "não tem limites de confiança. Confira se a sua fonte admite estas durações e "
            "períodos de retorno.",
            standing=True,
        )
