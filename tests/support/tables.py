"""A small made-up example of each desk table."""

import csv
import io
import re
from datetime import date, datetime
from decimal import Decimal

TABLES = {
    "quotes": """date,series,value,period
2024-03-01,lng.des-brazil,14.622,
2024-03-04,ethanol.northeast.hydrous.paraiba,2450.5,
2024-03-15,nymex.ulsd,265.125,2024-04
2024-03-15,crude.maya.k-factor,-3.35,
""",
    "contracts": """contract,network,start,end,brent_pct,henry_hub_pct,constant_usd_mmbtu,indexed_brl_m3,index,index_base
Contrato São João,TAG,2022-01-01,2025-12-31,14.4,0,0,0.341,igpm,2022-03
B,NTS,2023-02-15,,0,115,5.4,,,
""",
    "gas-volumes": """contract,month,volume,kcal_m3,invoiced
Contrato São João,2024-02,22400500,9412.5,66115721.41
B,2024-03,2950000,,
""",
    "curves": """date,series,month,value
2024-03-15,crude.dated-brent,2024-04,82.25
2024-03-15,fx.usd-brl,2024-05,5.0125
2024-03-18,igpm,2024-04,0.35
""",
    "transport-tariffs": """network,flow,point,start,end,tariff,surcharge
TAG,exit,Ceará,2026-01-01,2026-12-31,4.3815,0.125
TBG,entry,Corumbá,2026-01-01,,6.674,
""",
    "retail-tariffs": """state,distributor,start,rule,band_period,up_to,rate,fixed,taxes,icms
SP,Gás Exemplo,2024-01-01,independent,month,50000,2.640441,203.35,without-icms,15
SP,Gás Exemplo,2024-01-01,independent,month,,1.856,166262.46,without-icms,15
""",
    "plant-fuels": "plant,fuel,start\n162,Óleo combustível,2025-01-01\n58,gas,\n",
    "routes": (
        "origin,destination,distance_km,region\nRibeirão"
        " Preto,Paulínia,215.5,Center-South\nGoiás,Suape,2250,Northeast\n"
    ),
    "deals": """id,type,product,traded_at,received_at,price,volume,basis,origin,destination,delivery_start,delivery_end,buyer,seller,source,period,note
D1,deal,hydrous,2024-03-05 09:30,2024-03-05 09:50,2480.55,1500,ex-mill,Araçatuba,Paulínia,2024-03-06,2024-03-10,Compradora Ação,Usina 1,Corretora 1,,"a, b; c"
2,bid,rin-d6,2024-03-25 13:10,,55.125,500000,,,,,,Refiner 1,,Broker 2,2024,
""",
    "freight": """id,product,origin,destination,reported_at,loading_date,rate,volume,source
F1,ethanol,Ribeirão Preto,Paulínia,2024-03-11 10:00,2024-03-17,70.95,180,Transportes 1
F2,biodiesel,Sul de Goiás,Araucária,2024-03-12 11:00,2024-03-18,331.7,45,Transportes 2
""",
    "counterparties": "name,group\nUsina São José,Grupo Ação\nComercial 2,Grupo Ação\n",
    "judgements": """date,series,low,high,author,reason
2024-03-05,ethanol.hydrous.paulinia,2550.5,2580,editor-1,Mercado sem negócios
2024-03-08,tallow.cif-sao-paulo,4200,4300,editor-1,No trades
""",
    "tenders": (
        "id,date,product,company,price,closes\nT1,2024-03-05,Gasóleo,Refiner 1,ULSD"
        " +6,2024-03-20\nT2,2024-03-06,Jet,Refiner 2,,\n"
    ),
    "latin-deals": (
        "id,date,product,buyer,seller,destination\nL1,2024-03-05,Napo,Trader 1,Refiner"
        " 2,Panamá\nL2,2024-03-06,Maya,Trader 1,,\n"
    ),
}


def typed(cell):
    """The date or number that a cell spells, or else its text."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d(\.\d+)?)?)?", cell):
        return datetime.fromisoformat(cell) if " " in cell else date.fromisoformat(cell)
    return Decimal(cell) if re.fullmatch(r"-?\d+(\.\d+)?", cell) else cell


def grid_of(kind):
    """An example table as rows of typed cells."""
    return [[typed(cell) for cell in row] for row in csv.reader(io.StringIO(TABLES[kind]))]
