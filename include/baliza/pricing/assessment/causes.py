"""Sorts verdicts' reasons into the causes that a rationale counts. No cause names a party, a place or a price."""

from functools import lru_cache

from baliza.catalog.entries import Title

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


@lru_cache(maxsize=4096)
def cause_of(reason: str) -> Title:
    for phrases, cause in _CAUSES.items():
        if any(phrase in reason for phrase in phrases):
            return cause
    return OTHER
