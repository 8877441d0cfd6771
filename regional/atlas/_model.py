"""Everything that an Atlas holds, for the package's own use."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
from pyproj import CRS

from regional._language import listing, number, say
from regional.atlas._network import Network
from regional.atlas._region import Region
from regional.atlas._routes import Surfaces
from regional.gauges._columns import IDF
from regional.rainfall._equations import worst_error_pct
from regional.spatial._basins import Basins

_ODD_EQUATION_PCT = 40  # the worst of Sampaio's is at 28


@dataclass(frozen=True, eq=False)
class Model:
    """`stations` is the whole table; `network` holds the gauges that the route uses."""

    stations: gpd.GeoDataFrame
    network: Network
    surfaces: Surfaces
    region: Region
    basins: Basins

    @property
    def crs(self) -> CRS:
        return self.network.crs

    def fit_notes(self) -> list[str]:
        """What the fit found that any user of it must know."""
        notes = self.network.notes()
        if flat := [name for name, fit in self.surfaces.fits.items() if not fit.structured]:
            notes.append(structure_note(listing(flat, most=15)))
        if self.surfaces.route == "coefficients":
            gauges = self.network.gauges
            mean, sd = gauges["mean_p24_mm"].to_numpy(), gauges["sd_p24_mm"].to_numpy()
            errors = worst_error_pct(
                gauges[list(IDF)].to_numpy().T,
                mean_p24_mm=mean,
                cv=sd / mean,
                function=self.surfaces.function,
                span=self.surfaces.span,
            )
            if np.ptp(gauges["idf_c"]) > 3 or np.ptp(gauges["idf_d"]) > 0.05:
                notes.append(
                    say(
                        "The gauges' equations differ in c or d. Interpolating each coefficient on "
                        "its own can then give curves that no gauge supports: prefer "
                        "--route gumbel.",
                        "As equações dos postos diferem em c ou d. Interpolar cada coeficiente em "
                        "separado pode dar curvas que nenhum posto apoia: prefira --route gumbel.",
                    )
                )
            if codes := listing(gauges["code"][errors > _ODD_EQUATION_PCT]):
                notes.append(
                    say(
                        f"The equation of gauge {codes} is up to {errors.max():.0f}% from its own "
                        "mean and sd. Check that it gives i in mm/h for t in minutes.",
                        f"A equação do posto {codes} difere até {errors.max():.0f}% da sua média e "
                        "desvio. Confira se ela dá i em mm/h para t em minutos.",
                    )
                )
        return notes

    def record_notes(self) -> list[str]:
        """That the records are old, if any of them are the bundled ones."""
        share = self.network.share_from_sampaio
        if share == 0:
            return []
        some = share < 0.9
        return [
            say(
                f"{'Some of the' if some else 'The'} records end around 2006, "
                "before the floods of 2023 and 2024.",
                f"{'Parte das séries termina' if some else 'As séries terminam'} por volta de "
                "2006, antes das cheias de 2023 e 2024.",
            )
        ]

    def standing_notes(self, *, with_basin: bool) -> list[str]:
        """What goes with every answer."""
        official = say(
            "Where a town has an official equation, that one governs.",
            "Onde o município tem equação oficial, é ela que prevalece.",
        )
        basin = self.basins.notes() if with_basin else []
        return [*self.fit_notes(), *self.record_notes(), official, *basin]

    def request_notes(self, return_period_yr: np.ndarray) -> list[str]:
        """That return periods outside 2 to 100 years are extrapolated."""
        periods = np.unique(return_period_yr)
        if not (outside := periods[(periods < 2) | (periods > 100)]).size:
            return []
        shown = "; ".join(number(period) for period in outside[:6])
        sound = self.surfaces.route == "gumbel"
        return [
            say(
                f"T = {shown} years is an extrapolation: the equation holds only from 2 to 100. "
                + ("Use the table's values." if sound else "The table comes from the equation."),
                f"T = {shown} anos é extrapolação: a equação só vale de 2 a 100. "
                + ("Use os valores da tabela." if sound else "A tabela vem da equação."),
            )
        ]

    def described(self) -> str:
        """The method, in a line."""
        method, count = self.surfaces.method.described(), len(self.network.gauges)
        if self.surfaces.route == "gumbel":
            return say(
                f"{method} of the mean and cv at {count} gauges; Gumbel; "
                f"{self.surfaces.function.title} disaggregation",
                f"{method} da média e do cv de {count} postos; Gumbel; "
                f"desagregação de {self.surfaces.function.title}",
            )
        return say(
            f"{method} of each coefficient on its own, at {count} gauges",
            f"{method} de cada coeficiente em separado, de {count} postos",
        )

    def source(self) -> str:
        """Whose gauges these are."""
        share = self.network.share_from_sampaio
        sampaio = say("ANA, fitted by Sampaio (2011)", "ANA, ajustados por Sampaio (2011)")
        own = say("the user's table", "tabela do usuário")
        return sampaio if share == 1 else own if share == 0 else f"{own}; {sampaio}"


def structure_note(columns: str) -> str:
    """That a fit found nothing to map."""
    return say(
        f"No spatial structure beyond chance was found in {columns}: "
        "the result is little more than the gauges' mean.",
        f"Não há estrutura espacial além do acaso em {columns}: "
        "o resultado é pouco mais que a média dos postos.",
    )
