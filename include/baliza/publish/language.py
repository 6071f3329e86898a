"""Numbers, dates and fixed words in English and Portuguese."""

import datetime
from decimal import Decimal
from functools import cache, lru_cache

_LOCALES = {"en": "en_GB", "pt": "pt_BR"}
_PORTUGUESE = {
    "Daily report": "Relatório diário",
    "Weekly report": "Relatório semanal",
    "Market": "Mercado",
    "Unit": "Unidade",
    "Low": "Mínimo",
    "High": "Máximo",
    "Price": "Preço",
    "Change": "Variação",
    "On the week": "Na semana",
    "Also": "Também",
    "Date": "Data",
    "Volume": "Volume",
    "Was": "Antes",
    "Now": "Agora",
    "Cause": "Causa",
    "Corrections": "Correções",
    "Deals used": "Negócios considerados",
    "Tenders": "Licitações",
    "Deals reported": "Negócios reportados",
    "Flags": "Sinalizações",
    "Prices are on each market's own basis.": "Os preços estão na base de cada mercado.",
    "No price is published for these dates.": "Nenhum preço foi publicado para estas datas.",
    "None this week.": "Nada nesta semana.",
    "Simulated data. These are not market prices.": "Dados simulados. Estes não são preços de mercado.",
    "Prices in italics are the middle of the range.": "Os preços em itálico são o ponto médio da faixa.",
    "Baliza's own prices, worked out from public sources and the desk's files.": (
        "Preços próprios da Baliza, calculados a partir de fontes públicas e dos arquivos da mesa."
    ),
    "approximate": "aproximado",
    "carried": "repetido",
    "corrected": "corrigido",
    "estimate": "estimativa",
    "indicative": "indicativo",
    "partial": "parcial",
    "restated": "revisado",
    "simulated": "simulado",
    "single-source": "fonte única",
    "low": "mínimo",
    "high": "máximo",
    "vwa": "média ponderada",
    "value": "valor",
    "average": "média",
    "differential": "diferencial",
    "molecule": "molécula",
    "window-fixed": "janela fixada",
    "mtd": "média do mês",
    "clerical": "erro de digitação",
    "calculation": "erro de cálculo",
    "methodology": "metodologia mal aplicada",
    "submitter": "erro da fonte",
    "follows a correction": "decorre de uma correção",
    "product": "produto",
    "company": "empresa",
    "side": "lado",
    "status": "situação",
    "price": "preço",
    "destination": "destino",
    "timing": "prazo",
    "closes": "encerra",
    "buyer": "comprador",
    "seller": "vendedor",
}
FLAG_MEANINGS = {
    "approximate": ("rests on an estimated road distance", "usa uma distância rodoviária estimada"),
    "carried": ("uses an earlier day's value", "usa o valor de um dia anterior"),
    "corrected": ("changed by an editor's correction", "alterado por correção de um editor"),
    "estimate": ("a forecast, not a settlement price", "previsão, não preço de liquidação"),
    "indicative": (
        "uses a public stand-in or example contracts",
        "usa referência pública substituta ou contratos de exemplo",
    ),
    "partial": ("an input, route or plant is missing", "falta um insumo, uma rota ou uma usina"),
    "restated": ("worked out again after an input changed", "recalculado após mudança de um insumo"),
    "simulated": ("made-up data", "dados fictícios"),
    "single-source": ("one source gave most reports", "uma só fonte deu a maioria dos relatos"),
}


@cache
def _marks(locale: str) -> dict[int, str]:
    """A table that turns Python's separators and minus sign into the locale's."""
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol(locale), ord("."): get_decimal_symbol(locale), ord("-"): "\u2212"}


@lru_cache(maxsize=4096)
def _formatted(day: datetime.date, pattern: str, locale: str) -> str:
    from babel.dates import format_date

    return format_date(day, pattern, locale=locale)


class Language:
    def __init__(self, code: str) -> None:
        self.code = code
        self._locale = _LOCALES[code]

    def say(self, english: str) -> str:
        return _PORTUGUESE.get(english, english) if self.code == "pt" else english

    def number(self, value: Decimal | None, signed: bool = False) -> str:
        """With exactly the digits that it was published with."""
        if value is None:
            return ""
        pattern = "+,f" if signed and value else ",f"
        return format(value, pattern).translate(_marks(self._locale))

    def date(self, day: datetime.date, pattern: str = "") -> str:
        return _formatted(day, pattern or ("dd/MM/y" if self.code == "pt" else "d MMM y"), self._locale)

    def iso_date(self, text: str) -> str:
        return self.date(datetime.date.fromisoformat(text)) if text else ""

    def period(self, period: str) -> str:
        return self.date(datetime.date.fromisoformat(f"{period}-01"), "MMM y") if "-" in period else period

    def unit(self, unit: str) -> str:
        shown = unit.replace("m3", "m³").replace("pct", "%")
        return shown.replace("BRL", "R$").replace("USD", "US$") if self.code == "pt" else shown

    def meaning(self, flag: str) -> str:
        english, portuguese = FLAG_MEANINGS.get(flag, ("", ""))
        return portuguese if self.code == "pt" else english
