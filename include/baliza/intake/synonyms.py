"""More headers for the desk's columns, Spanish ones above all. A table's own aliases come before them."""

SYNONYMS = {  # not shown
    "id": "n, no, nº, num, nro, deal id, trade id, deal, trade, deal no, trade no, deal number, deal ref, referência,"
    " reference, boleta, id do negócio, nº do negócio, número do negócio, código do negócio, folio, cód",
    "type": "tipo de registro, record type, tipo de oferta, bid offer",
    "product": "producto, commodity, mercadoria",
    "traded_at": "fecha, fecha y hora, fecha hora, fecha de operación, fecha de negociación,"
    " data e hora, data da operação,"
    " date time, date and time, deal date, timestamp, trade datetime, executed at",
    "reported_at": "fecha, fecha y hora, data hora, data e hora, date time, report date, reported, timestamp",
    "time": "trade time, deal time, hora do negócio, hora da negociação, hora da operação, hour, time of day",
    "received_at": "recibido, recibido el, fecha de recepción",
    "date": "fecha, data de referência, data da cotação, trade date, price date, as of, dates",
    "start": "desde, fecha de inicio, fecha, início da vigência, vigência início, vigente desde, válido de, valid from,"
    " effective date, effective from",
    "end": "fin, hasta, fecha de fin, fim da vigência, vigência fim, vigência até, válido até, validade, valid until,"
    " valid to, until, data final, expiry",
    "price": "precio, preço unitário, unit price, precio unitario, px, valor unitário",
    "value": "precio, cotización, settle, settlement, px settle, fechamento, close, last, último, cierre, quote,"
    " px last",
    "rate": "flete, freight, freight rate, valor do frete, preço do frete, precio, tariff",
    "tariff": "rate, precio, preço",
    "volume": "volumen, cantidad, qty, qtd, qtde, vol, quantity, size",
    "unit": "unidad, units, un, und, unid, uom, unidade de medida, unidade do preço, unidad de precio",
    "volume_unit": "unidad de volumen, unidade da quantidade, quantity unit, volume uom, qty unit",
    "price_type": "tipo de precio",
    "basis": "condición, incoterms, delivery basis, condição de entrega",
    "origin": "origen",
    "mill": "ingenio",
    "delivery_start": "entrega desde, delivery from, start delivery, data início da entrega, entrega inicial",
    "delivery_end": "fin de entrega, entrega fin, entrega hasta, delivery to, end delivery, data fim da entrega,"
    " entrega final, término da entrega, entrega término",
    "loading_date": "fecha de carga, data da carga, load date, loading, embarque, data de embarque",
    "period": "vencimento, vencimiento, contract month, delivery month, crop year, ano safra, zafra",
    "source": "fuente, corretora, corretor, corredor, broker, informante, reported by",
    "specification": "especificación",
    "note": "observações, observación, observaciones, notas, comentário, comentários,"
    " comment, comments, remark, remarks",
    "series": "ticker, symbol, símbolo, benchmark, indicador",
    "name": "nombre, razão social, razón social",
    "group": "grupo econômico, matriz, parent company",
    "network": "red, gasoduto, pipeline",
    "flow": "flujo",
    "point": "punto",
    "surcharge": "recargo",
    "low": "bajo",
    "high": "alto",
    "reason": "razón, justificación",
    "plant": "planta, central",
    "fuel": "combustible",
    "region": "región",
    "distributor": "distribuidor",
    "rule": "regla",
    "up_to": "hasta, límite",
    "fixed": "fijo, cargo fijo",
    "company": "compañía",
    "closes": "cierre, encerramento",
    "timing": "plazo",
}
