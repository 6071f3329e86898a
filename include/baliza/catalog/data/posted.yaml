constants:
  rule.build-on-list-price: {values: {1900-01-01: 0}, note: "1 builds formulas on the list price, not on the price charged"}
  rule.whole-columns.$refiner:
    each: [{refiner: petrobras}, {refiner: acelen}]
    values: {1900-01-01: 1}
    note: Each date has a cell for every row, so a row that it lacks is carried and ages from its own posting

inputs:
  posted.petrobras.$id.net:
    each:
      - {id: diesel-s10.paulinia, grade: S10, name: Paulínia}
      - {id: diesel-s10.araucaria, grade: S10, name: Araucária}
      - {id: diesel-s10.sao-luis, grade: S10, name: São Luís}
      - {id: diesel-s500.paulinia, grade: S500, name: Paulínia}
    title: ["Petrobras $grade at $name, as charged", "$grade da Petrobras em $name, preço praticado"]
    unit: BRL/l
    frequency: posted
    feed: posted
  posted.petrobras.diesel-s10.$place:
    each: [{place: paulinia, name: Paulínia}, {place: araucaria, name: Araucária}, {place: sao-luis, name: São Luís}]
    title: [Petrobras S10 at $name, S10 da Petrobras em $name]
    unit: BRL/l
    frequency: posted
    feed: posted

computed:
  posted: {method: posted, title: [Posted price, Preço de lista], report: motor-fuels, also: [cents-per-gallon]}

# A location's price is that of the first of these that it has.
modalities: [EXA, LPA, LCT, LPC, ETM, LTM, ETT, ETD, LPD, FOB]

# The locations that the series list names before any table is loaded. Every location in a table is published.
posted_locations:
  petrobras.gasoline-a:
    [Belém, São Luís, Fortaleza, Cabedelo, Ipojuca, Maceió, Vitória, Vila Velha, Volta Redonda, Duque de Caxias, Betim,
     Uberlândia, Uberaba, Guarulhos, Barueri, Cubatão, Paulínia, São José dos Campos, Ribeirão Preto, Senador Canedo,
     Araucária, Itajaí, Guaramirim, Biguaçu, Canoas]
  petrobras.diesel-s10:
    [Belém, São Luís, Fortaleza, Ipojuca, Vitória, Vila Velha, Duque de Caxias, Betim, Uberaba, Guarulhos, Barueri,
     Cubatão, Santos, Paulínia, São José dos Campos, Ribeirão Preto, Senador Canedo, Araucária, Paranaguá, Itajaí,
     Guaramirim, Biguaçu, Canoas, Rio Grande]
  petrobras.diesel-s500:
    [Belém, São Luís, Cabedelo, Maceió, Vitória, Vila Velha, Volta Redonda, Duque de Caxias, Betim, Uberlândia, Uberaba,
     Guarulhos, Barueri, Cubatão, Santos, Paulínia, São José dos Campos, Ribeirão Preto, Senador Canedo, Araucária,
     Paranaguá, Itajaí, Guaramirim, Biguaçu, Canoas]
  petrobras.fuel-oil-a1: [Paulínia]
  acelen.gasoline-a: &bahia [São Francisco do Conde, Candeias, Jequié, Itabuna]
  acelen.diesel-s10: *bahia
  acelen.diesel-s500: *bahia
  ream.gasoline-a: &amazonas [Manaus, Itacoatiara]
  ream.diesel-s10: *amazonas
  ream.diesel-s500: *amazonas

x-trucks: &trucks
  - {id: santos, name: Santos, posted: paulinia}
  - {id: paranagua, name: Paranaguá, posted: araucaria}
  - {id: sao-luis, name: São Luís, posted: sao-luis}

# The rest of these markets' terms are in motor-fuels.yaml.
markets:
  diesel.fca.$id.differential:
    each: *trucks
    base: "{posted.petrobras.diesel-s10.$posted.net} * {1000 l/m3}"

formulas:
  diesel.fca.$id:
    each: *trucks
    title: Diesel S10 fca $name
    report: motor-fuels
    unit: BRL/m3
    fields:
      low: "{posted.petrobras.diesel-s10.$posted.net} * {1000 l/m3} + {diesel.fca.$id.differential low}"
      high: "{posted.petrobras.diesel-s10.$posted.net} * {1000 l/m3} + {diesel.fca.$id.differential high}"
