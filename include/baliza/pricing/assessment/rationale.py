"""Says how an assessment was reached, from what is stored with it. It names no party and no source."""

from collections import Counter
from collections.abc import Sequence

from baliza.catalog.entries import Title, in_language
from baliza.catalog.model import Catalog
from baliza.exact import ZERO, trimmed
from baliza.numerals import with_brazilian_marks
from baliza.pricing.model.figures import SINGLE_SOURCE
from baliza.pricing.model.snapshot import Assessed, Verdict

OTHER: Title = ("another reason", "outro motivo")

# Words in a reason, and its cause in English and Portuguese. The first that matches serves.
_CAUSES: dict[tuple[str, ...], Title] = {
    ("after publication",): ("arrived after publication", "chegada após a publicação"),
    ("after the cut-off",): ("received after the cut-off", "recebimento após o horário-limite"),
    ("its status",): ("unknown status", "situação desconhecida"),
    ("cancelled",): ("cancelled", "cancelamento"),
    ("by an editor",): ("an editor's decision", "decisão de um editor"),
    ("trading hours",): ("outside trading hours", "fora do horário de negociação"),
    ("tax basis",): ("another tax basis", "outra base tributária"),
    ("cannot be normalised",): ("a missing rate or base price", "falta de frete, câmbio ou preço-base"),
    ("price type", "has no type"): ("no price type", "tipo de preço não informado"),
    ("cannot convert",): ("another kind of price", "outro tipo de preço"),
    ("its period is blank", "no delivery dates"): ("no delivery period", "período de entrega não informado"),
    ("decides the market", "decide the market", "its mill", "which end"): (
        "place or basis in doubt",
        "dúvida sobre o local ou a modalidade",
    ),
    ("fit no market", "take the basis", "is nearer", "its route is"): (
        "another place or basis",
        "outro local ou outra modalidade",
    ),
    ("delivery is", "loading is", "named month", "no published period"): ("outside the timing", "fora do prazo"),
    ("term contract",): ("term contract", "contrato a termo"),
    ("specification is not known",): ("unknown specification", "especificação desconhecida"),
    ("plausible range", "from the median", "only two prices"): ("price far from the market", "preço longe do mercado"),
    ("combination cargo", "ports is outside"): ("another kind of cargo", "outro tipo de carga"),
    ("specification", "the standard of", "credit clause", "is outside"): (
        "another specification",
        "outra especificação",
    ),
    ("minimum volume", "load is under"): ("below the minimum volume", "abaixo do volume mínimo"),
    ("its volume is",): ("volume too large", "volume grande demais"),
    ("related parties",): ("related parties", "partes relacionadas"),
    ("counted once",): ("already counted from another source", "já contado por outra fonte"),
    ("twice",): ("sent twice by one source", "envio repetido pela mesma fonte"),
    ("disagree",): ("the two sides disagree", "divergência entre as partes"),
    ("wash trade", "suspected leg"): ("suspected linked trade", "suspeita de operação casada"),
    ("bid is above",): ("bid above the offer", "oferta de compra acima da de venda"),
    ("set the range",): ("better evidence set the range", "faixa definida por informação melhor"),
    ("a range needs",): ("no bid and offer to pair", "sem par de ofertas de compra e de venda"),
    ("zero by law",): ("the price is zero by law", "preço zero por lei"),
}


def cause_of(reason: str) -> Title:
    for phrases, cause in _CAUSES.items():
        if any(phrase in reason for phrase in phrases):
            return cause
    return OTHER


_DEALS = ("Deals used: {count}, for {volume} in all.", "Negócios usados: {count}, com {volume} no total.")
_RATES = ("Freight reports used: {count}, for {volume} in all.", "Fretes usados: {count}, com {volume} no total.")
_NO_DEAL = ("No deal was used.", "Nenhum negócio foi usado.")
_NO_RATE = ("No report on this route was used.", "Nenhum frete desta rota foi usado.")
_QUOTES = ("Bids and offers used: {count}.", "Ofertas de compra e de venda usadas: {count}.")
_ADMITTED = ("Admitted by an editor: {count}.", "Admitidos por um editor: {count}.")
_LEFT_OUT = {
    "excluded": ("Reports excluded: {count} ({causes}).", "Relatos excluídos: {count} ({causes})."),
    "held": ("Reports held: {count} ({causes}).", "Relatos retidos: {count} ({causes})."),
}
_RANGE = {
    "deals": ("The lowest and highest deals set the range.", "O menor e o maior negócio definiram a faixa."),
    "reports": ("The lowest and highest rates set the range.", "O menor e o maior frete definiram a faixa."),
    "bid-offer": (
        "No deal could set the range, so the best bid and offer did.",
        "Nenhum negócio pôde definir a faixa; valeram as melhores ofertas de compra e de venda.",
    ),
    "judgement": ("An editor's judgement set the range.", "O julgamento de um editor definiu a faixa."),
    "carried": (
        "Nothing could set the range, so the last one was carried.",
        "Nada pôde definir a faixa, e a anterior foi mantida.",
    ),
    "distance": (
        "The range is the distance times the mean rate per km of like routes.",
        "A faixa é a distância vezes o frete médio por km de rotas semelhantes.",
    ),
    "law": ("The price is zero by law.", "O preço é zero por lei."),
    "": ("No range could be set.", "Não foi possível definir uma faixa."),
}
_WEIGHTED = (
    "The VWA is the volume-weighted mean of the reports used.",
    "A média ponderada pelo volume vem dos relatos usados.",
)
_VWA = {
    "deals": _WEIGHTED,
    "reports": _WEIGHTED,
    "midpoint": (
        "Too little volume was reported for a VWA, so it is the mean of low and high.",
        "O volume relatado não basta para a média ponderada, que é a média da mínima e da máxima.",
    ),
    "distance": (
        "Volume or sources were too few for a VWA, so it is the distance times the mean rate per km of like routes.",
        "Faltaram volume ou fontes para a média ponderada, que é a distância vezes o frete médio por km de rotas"
        " semelhantes.",
    ),
}
_ONE_SOURCE = ("One source sent most of the reports used.", "Uma só fonte enviou a maior parte dos relatos usados.")


def volume_unit_of(catalog: Catalog, series: str) -> str:
    """Returns the unit of an assessed series' volumes. A series that is not a market is road freight, in m3."""
    market = catalog.data.markets.get(series)
    return catalog.data.products[market.product].volume_unit if market else "m3"


def _said(title: Title, language: str, **values: object) -> str:
    return in_language(title, language).format(**values)


def _used(state: Assessed, language: str, volume_unit: str) -> list[str]:
    used = [verdict for verdict in state.verdicts if verdict.outcome == "used"]
    done = [verdict for verdict in used if verdict.type in ("deal", "freight")]
    is_freight = "distance" in state.methods.values() or any(each.type == "freight" for each in state.verdicts)
    if done:
        total = f"{trimmed(sum((verdict.volume or ZERO for verdict in done), ZERO)):,f}"
        if language == "pt":
            total = with_brazilian_marks(total)
        volume = f"{total} {volume_unit}".strip()
        sentences = [_said(_RATES if is_freight else _DEALS, language, count=len(done), volume=volume)]
    else:
        sentences = [_said(_NO_RATE if is_freight else _NO_DEAL, language)]
    if quotes := len(used) - len(done):
        sentences.append(_said(_QUOTES, language, count=quotes))
    if admitted := sum(verdict.reason.startswith("admitted") for verdict in used):
        sentences.append(_said(_ADMITTED, language, count=admitted))
    return sentences


def _causes(verdicts: Sequence[Verdict], language: str) -> str:
    counts = Counter(cause_of(verdict.reason) for verdict in verdicts)
    return "; ".join(f"{in_language(cause, language)}: {count}" for cause, count in counts.most_common())


def rationale(state: Assessed, language: str = "en", volume_unit: str = "") -> list[str]:
    """Says in English ('en') or Portuguese ('pt') what was used, what was left out, and which fallback served."""
    sentences = _used(state, language, volume_unit)
    for outcome, title in _LEFT_OUT.items():
        if verdicts := [verdict for verdict in state.verdicts if verdict.outcome == outcome]:
            sentences.append(_said(title, language, count=len(verdicts), causes=_causes(verdicts, language)))
    if range_set := _RANGE.get(state.methods.get("low", "")):
        sentences.append(_said(range_set, language))
    if vwa_set := _VWA.get(state.methods.get("vwa", "")):
        sentences.append(_said(vwa_set, language))
    if state.flags & SINGLE_SOURCE and state.methods.get("low") != "carried":
        sentences.append(_said(_ONE_SOURCE, language))
    return sentences
