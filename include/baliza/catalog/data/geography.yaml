# Names match without regard to case or accents. A mill may stand in two regions.
x-north: &north ["state:AM", "state:PA", "state:AP", "state:MA", "state:PI", "state:CE", "state:RN", "state:PB",
                 "state:PE", "state:AL", "state:SE", "state:BA"]
x-south: &south ["state:ES", "state:RJ", "state:MG", "state:SP", "state:PR", "state:SC", "state:RS"]

places:
  # Producing regions
  ribeirao-preto:
    name: Ribeirão Preto
    state: SP
    mills: [Albertina, Alta Mogiana, Andrade, Araquara, Ariranha, Batatais, Bazan, Bela Vista, Bertolo, Buritizal,
      Cevasa, CHS Ribeirao Preto, Colombo Ariranha, Colorado, Continental, Da Pedra, Delos,
      Delta Energia Ribeirao Preto, Dracena, Guaira, Guariba, Ibira, Igarapava, Itaiquara - Tapirataba, Jaboticabal,
      Luis Antonio, Mandu, MB, Mococa, Nardini, Nova Uniao, Pignata, Pitangueiras, Pradopolis, Santa Clara,
      Santa Cruz, Sao Francisco, Sao José, Sta Ines, Sta Adelia, Sto Antonio, Vale do Rosario, Viralcool]
  aracatuba:
    name: Araçatuba
    state: SP
    mills: [Alcoazul, Brejo Alegre, Caeté Paulicéia Araçatuba, Ipê, Sta Adélia - Pereira Barreto,
      Sta Adélia - Pioneiros, Andradina, Auriflama, Bento de Abreu, Campestre, Clementina, Da Mata, Diana, Figueira,
      Generalco, Mirandópolis, Mirandópolis Mundial, Promissão, Queiroz, Santa Mercedes, Unialco, USAA, Valparaíso,
      Viralcool II]
  jau-bauru:
    name: Jaú/Bauru
    state: SP
    aliases: [Jaú, Bauru]
    mills: [Furlan Avaré, São Manoel, Barra Bonita, Bento de Abreu, Bocaína, Brotas, DC Bio, Dois Córregos, Grizzo,
      Guaricanga, Iacanga, Jaú, JJ, Lins, Malosso, Santa Candida, Santa Fé (Iraquerê), Zilor Barra Grande,
      Zilor São José]
  sao-jose-do-rio-preto:
    name: São José do Rio Preto
    state: SP
    mills: [Alcoeste, Cardoso, Catanduva, Cruz Alta, CBAA, Colombo - Palestina, Guariroba, José Bonifácio, Moema,
      Monções, Mendonça, Nova Horizonte, Ilha Solteira, Itajobi, Londra, Coplasa, Monte Aprazível, Meridiano,
      Potirendaba, Sebastianópolis, Oeste Paulista, Onda Verde - Usina Vale, Oriundúva, Ouroeste, Ruette Monterey,
      Santa Albertina, São José da Estiva, Severínia, Tanabí, Tietê, Vale do Parana, Vertente]
  presidente-prudente:
    name: Presidente Prudente
    state: SP
    mills: [Alcidia, Alta Paulista, Alto Alegre Floresta, Alvorada do Oeste, Atena, Bioenergia, Branco Peres,
      Califórnia, Cocal Narandiba, Conquista de Pontal, Decasa, Floralco, Rio Vermelho, Santa Fany, Tupã,
      Umoe Bioenergy II]
  ourinhos:
    name: Ourinhos
    state: SP
    mills: [Água Bonita, Bernardinho de Campos, CESPT, Comanche Canitar, Cocal, Iracema - Itaí, Jacarezinho, Londra,
      Pyles, Ipaussu, Maracaí, Paraguaçu, Pau d'Alho, Tarumã, Renascença, Rio Pardo, Sao Luiz S.A,
      Santa Maria - Mandurí, São Luiz, TGM Destilaria, Toledo Ibéria, Zilor Quatá]
  pirassununga:
    name: Pirassununga
    state: SP
    mills: [Camillo Ferrari, Cresciúma, Ester, Nossa Aparecida, Nova Era Energia, São João, São Luiz, Santa Lúcia,
      Vista Alegre]
  piracicaba:
    name: Piracicaba
    state: SP
    mills: [Capivari, Comanche Tatuí, Elias Fausto, Furlan Avaré, Furlan Santa Bárbara, Iracemápolis, Santa Maria,
      Rafard, Rio das Pedras, Pederneiras, Santa Rosa]
  triangulo-mineiro:
    name: Triângulo Mineiro
    state: MG
    overlaps: [divinopolis, frutal-araxa, ituiutaba, minas-oeste]
    mills: [Araquari, Araporã Bioenergia, Bambuí Bioenergia, Bioenergética Aroeira, Campo Florido, Cerradão,
      CMAA Vale do Tijuco, DAM-Fl, Delta Conquista, Delta Matriz, Frutal, Itapagipe, Ituiutaba, Iturama,
      Laginha Trialcool, Limeira do Oeste, Luciania, Planalto, Prata, Santa Juliana, Santa Vitória, São Simão,
      Uberaba, União de Minas, USA Santo Angelo, Vale do Paranaíba, Volta Grande]
  divinopolis:
    name: Divinópolis
    state: MG
    mills: [Agropeu, Bambui, Lagoa da Prata, Luciania, Pompeu]
  frutal-araxa:
    name: Frutal-Araxá
    state: MG
    mills: [Alcon, Bunge Frutal, Bunge Itapagipe, Campo Florido, CMAA Vale do Tijuco, Delta MG, Delta Volta Grande,
      Santa Juliana, Santo Ângelo, Uberaba, Zema]
  ituiutaba:
    name: Ituiutaba
    state: MG
    mills: [Arapora, Bioaroeira, Canápolis, Ituiutaba, Prata, Santa Vitoria, Sao Simao Andrade, Vale Sao Simao]
  minas-oeste:
    name: Minas Oeste
    state: MG
    mills: [Iturama, Limeira, Uniao de Minas]
  passos:
    name: Passos
    state: MG
    mills: [Monte Belo, Guaranesia, Sao Sebastiao do Paraiso]
  patos-unai:
    name: Patos-Unaí
    state: MG
    mills: [DPVA, Joao Pinheiro, Paracatu, Veredas]
  teofilo-otoni:
    name: Teófilo Otoni
    state: MG
    mills: [Carlos Chagas, Nanuque, Serra dos Aimores]
  ponte-nova:
    name: Ponte Nova
    state: MG
  quirinopolis-senador-canedo:
    name: Quirinópolis/Senador Canedo
    state: GO
    aliases: [Senador Canedo/Quirinópolis, Quirinópolis]
    mills: [Rio Verde, Itumbiara, Caçu, Canadá, Cerradinho Bio, Nardini II - Apore, CHS Edeia, Colorado CEM, Decal,
      Centro-Oeste, Jataí, SJC Bioenergia Quirinópolis, Boa Vista, São Paulo, São Simão, Serra do Caiapo,
      Serranópolis, Água Emendada, Morro Vermelho, Rio Claro, VIBO Leopoldo de Bulhões, Silvania, Vianópolis, Cambuí,
      Floresta, Panorama, VREC Bom Sucesso]
  dourados-rio-brilhante:
    name: Dourados/Rio Brilhante
    state: MS
    aliases: [Dourados]
    mills: [Aurora, Caarapó, CBAA, CBB, DCOIL Iguatemi, Eldorado, Fátima do Sul, Ivinhema, Laguna, Maracaju,
      Monteverde, Naviraí, Passa Tempo, Rio Brilhante, Safi Brasil, Santa Helena, Santa Luzia, São Fernando,
      Sidrolândia, Vicentina, Vista Alegre]
  bahia-norte:
    name: Bahia Norte
    state: BA
    mills: [Juazeiro]
  bahia-sul:
    name: Bahia Sul
    state: BA
    mills: [Ibirapuã, Lajedão, Medeiros, Santa Cruz]
  sorriso-nova-mutum:
    name: Sorriso-Nova Mutum
    state: MT
    aliases: [Sorriso, Nova Mutum]
    mills: [Biopar, Taua/Bunge, Fiagril, Caramuru Sorriso, Coperfeliz]
  cuiaba-rondonopolis:
    name: Cuiabá-Rondonópolis
    state: MT
    aliases: [Cuiabá]
    covers: [rondonopolis]
    mills: [Cofco, Caibiense, ADM, Biovida, JBS Campo Verde, Barralcool, Delta, Fenix]
  norte-de-goias-tocantins:
    name: Norte de Goiás-Tocantins
    state: GO
    covers: ["state:TO"]
    mills: [Granol Porto Nacional, Binatural, Olfar, Bionorte]
  sul-de-goias:
    name: Sul de Goiás
    state: GO
    mills: [Minerva, Cereal, Ecodiesel, Caramuru Ipameri, Caramuru Itumbiara, Granol Anapolis]
  parana-santa-catarina:
    name: Paraná-Santa Catarina
    state: PR
    covers: ["state:PR", "state:SC"]

  # Terminals, ports and cities
  paulinia: {name: Paulínia, state: SP}
  grande-sao-paulo:
    name: Grande São Paulo
    state: SP
    aliases: [Guarulhos, Barueri, São Caetano do Sul, Osasco, Santo André, São Bernardo do Campo, Diadema, Mauá,
              São Paulo capital, Greater São Paulo]
  santos-cubatao: {name: Santos/Cubatão, state: SP, aliases: [Santos, Cubatão]}
  campinas: {name: Campinas, state: SP}
  sao-jose-dos-campos: {name: São José dos Campos, state: SP}
  betim: {name: Betim, state: MG}
  uberaba: {name: Uberaba, state: MG}
  uberlandia: {name: Uberlândia, state: MG}
  senador-canedo: {name: Senador Canedo, state: GO}
  araucaria: {name: Araucária, state: PR}
  grande-curitiba: {name: Grande Curitiba, state: PR, aliases: [Curitiba]}
  paranagua: {name: Paranaguá, state: PR}
  itajai: {name: Itajaí, state: SC}
  canoas: {name: Canoas, state: RS}
  duque-de-caxias: {name: Duque de Caxias, state: RJ}
  porto-real: {name: Porto Real, state: RJ}
  campo-grande: {name: Campo Grande, state: MS}
  rondonopolis: {name: Rondonópolis, state: MT}
  suape: {name: Suape, state: PE, aliases: [Ipojuca]}
  grande-recife: {name: Grande Recife, state: PE, aliases: [Recife]}
  sao-francisco-do-conde: {name: São Francisco do Conde, state: BA}
  grande-salvador: {name: Grande Salvador, state: BA, aliases: [Salvador]}
  luis-eduardo-magalhaes: {name: Luís Eduardo Magalhães, state: BA}
  fortaleza: {name: Fortaleza, state: CE}
  maceio: {name: Maceió, state: AL}
  sao-luis: {name: São Luís, state: MA, aliases: [Itaqui]}
  manaus: {name: Manaus, state: AM}
  itacoatiara: {name: Itacoatiara, state: AM}
  belem: {name: Belém, state: PA}
  vila-do-conde: {name: Vila do Conde, state: PA, aliases: [Barcarena]}
  pecem: {name: Pecém, state: CE}
  cabedelo: {name: Cabedelo, state: PB}
  aratu: {name: Aratu, state: BA}
  vitoria: {name: Vitória, state: ES}
  sao-sebastiao: {name: São Sebastião, state: SP}
  sao-francisco-do-sul: {name: São Francisco do Sul, state: SC}
  rio-grande: {name: Rio Grande, state: RS}

  # States
  acre: {name: Acre, state: AC, aliases: [AC]}
  alagoas: {name: Alagoas, state: AL, aliases: [AL]}
  amapa: {name: Amapá, state: AP, aliases: [AP]}
  amazonas: {name: Amazonas, state: AM, aliases: [AM]}
  bahia: {name: Bahia, state: BA, aliases: [BA]}
  ceara: {name: Ceará, state: CE, aliases: [CE]}
  distrito-federal: {name: Distrito Federal, state: DF, aliases: [DF]}
  espirito-santo: {name: Espírito Santo, state: ES, aliases: [ES]}
  goias: {name: Goiás, state: GO, aliases: [GO]}
  maranhao: {name: Maranhão, state: MA, aliases: [MA]}
  mato-grosso: {name: Mato Grosso, state: MT, aliases: [MT]}
  mato-grosso-do-sul: {name: Mato Grosso do Sul, state: MS, aliases: [MS]}
  minas-gerais: {name: Minas Gerais, state: MG, aliases: [MG]}
  para: {name: Pará, state: PA, aliases: [PA]}
  paraiba: {name: Paraíba, state: PB, aliases: [PB]}
  parana: {name: Paraná, state: PR, aliases: [PR]}
  pernambuco: {name: Pernambuco, state: PE, aliases: [PE]}
  piaui: {name: Piauí, state: PI, aliases: [PI]}
  rio-de-janeiro: {name: Rio de Janeiro, state: RJ, aliases: [RJ]}
  rio-grande-do-norte: {name: Rio Grande do Norte, state: RN, aliases: [RN]}
  rio-grande-do-sul: {name: Rio Grande do Sul, state: RS, aliases: [RS]}
  rondonia: {name: Rondônia, state: RO, aliases: [RO]}
  roraima: {name: Roraima, state: RR, aliases: [RR]}
  santa-catarina: {name: Santa Catarina, state: SC, aliases: [SC]}
  sao-paulo: {name: São Paulo, state: SP, aliases: [SP], city: grande-sao-paulo}
  sergipe: {name: Sergipe, state: SE, aliases: [SE]}
  tocantins: {name: Tocantins, state: TO, aliases: [TO]}

  # Outside Brazil, and cargo regions
  north-northeast: {name: North/Northeast, name_pt: Norte/Nordeste, aliases: [Norte/Nordeste, North, Northeast, Norte, Nordeste], covers: *north}
  south-southeast: {name: South/Southeast, name_pt: Sul/Sudeste, aliases: [Sul/Sudeste, South, Southeast, Sul, Sudeste], covers: *south}
  brazil:
    name: Brazil
    name_pt: Brasil
    aliases: [Brasil]
    covers: [north-northeast, south-southeast, "state:AC", "state:AL", "state:AM", "state:AP", "state:BA", "state:CE",
             "state:DF", "state:ES", "state:GO", "state:MA", "state:MG", "state:MS", "state:MT", "state:PA", "state:PB",
             "state:PE", "state:PI", "state:PR", "state:RJ", "state:RN", "state:RO", "state:RR", "state:RS", "state:SC",
             "state:SE", "state:SP", "state:TO"]
  russia: {name: Russia, name_pt: Rússia, aliases: [Russian Federation, Black Sea, Baltic Sea, Mar Negro, Mar Báltico, Primorsk, Novorossiysk]}
  non-russian: {name: Non-Russian, name_pt: Origem não russa, aliases: [Não russo]}
  united-states:
    name: United States
    name_pt: Estados Unidos
    aliases: [US, USA, EUA, Estados Unidos]
    covers: [argo, rule-11, new-york, houston, dallas, tampa, atlanta, nebraska-bnsf, nebraska-up, los-angeles, san-francisco]
  india: {name: India, name_pt: Índia}
  netherlands: {name: Netherlands, name_pt: Países Baixos, aliases: [Holanda, Rotterdam]}
  saudi-arabia: {name: Saudi Arabia, name_pt: Arábia Saudita, aliases: [Arábia Saudita]}
  united-arab-emirates: {name: United Arab Emirates, name_pt: Emirados Árabes Unidos, aliases: [UAE, Emirados Árabes Unidos]}
  kuwait: {name: Kuwait}
  argo: {name: Argo, aliases: [Chicago, Chicago Argo]}
  rule-11: {name: Rule 11, aliases: [Chicago Rule 11]}
  new-york: {name: New York, name_pt: Nova York, aliases: [New York Harbor, NYH, Nova York]}
  houston: {name: Houston, aliases: [US Gulf coast, US Gulf, USGC, Gulf coast]}
  dallas: {name: Dallas}
  tampa: {name: Tampa}
  atlanta: {name: Atlanta}
  nebraska: {name: Nebraska, covers: [nebraska-bnsf, nebraska-up]}
  nebraska-bnsf: {name: Nebraska BNSF, aliases: [BNSF]}
  nebraska-up: {name: Nebraska UP, aliases: [Union Pacific]}
  los-angeles: {name: Los Angeles, aliases: [Carson]}
  san-francisco: {name: San Francisco}
  rosario: {name: Rosario, aliases: [Argentina, Upriver, San Martin, San Lorenzo]}
  east-coast-mexico: {name: East coast Mexico, name_pt: Costa leste do México, aliases: [Mexico]}
