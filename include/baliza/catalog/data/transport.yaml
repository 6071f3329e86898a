# Annual firm products on the capacity portal, best first. Short-term products never set a tariff.
transport_products: [anual-extraordinario, flexivel-anual, longo-prazo, oferta-anual]

# network.flow.point, with the names that the portal uses. A portal name that is absent gets a series of its own.
transport_points:
  tag.entry.atalaia-i: {name: Atalaia I}
  tag.entry.atalaia-ii: {name: Atalaia II}
  tag.entry.cacimbas: {name: Cacimbas}
  tag.entry.lng-pecem: {name: LNG Pecém, name_pt: GNL Pecém, portal: [GNL Pecém]}
  tag.entry.guamare-i: {name: Guamaré I, portal: [Guamaré]}
  tag.entry.guamare-ii: {name: Guamaré II, portal: [Guamaré]}
  tag.entry.marechal-deodoro: {name: Marechal Deodoro}
  tag.entry.pojuca-ii: {name: Pojuca II}
  tag.entry.tecab: {name: TECAB}
  tag.entry.tecab-interconnection: {name: TECAB Interconnection, name_pt: Interconexão TECAB, portal: [Interconexão TECAB (entrada), Interconexão TECAB, Conexion TECAB]}
  tag.entry.lng-sao-francisco-do-conde-iii: {name: LNG São Francisco do Conde III, name_pt: GNL São Francisco do Conde III}
  tag.entry.sao-francisco-do-conde-i: {name: São Francisco do Conde I}
  tag.entry.sao-francisco-do-conde-ii: {name: São Francisco do Conde II}
  tag.entry.lng-sao-sebastiao-do-passe: {name: LNG São Sebastião do Passé, name_pt: GNL São Sebastião do Passé, portal: [GNL TRBA, TRBA, LNG São Sebastião do Passé (TRBA)]}
  tag.entry.utgsul: {name: UTGSUL}
  tag.entry.evf-manati: {name: EVF Manati}  # on the portal only
  tag.entry.terminal-sergipe: {name: Terminal Sergipe}  # on the portal only
  tag.exit.alagoas: {name: Alagoas, portal: [AL]}
  tag.exit.bahia: {name: Bahia, portal: [BA1, BA2, BA3, BA4, BA5]}
  tag.exit.ceara: {name: Ceará, portal: [CE1, CE2]}
  tag.exit.espirito-santo: {name: Espírito Santo, portal: [ES1, ES2, ES3]}
  tag.exit.paraiba: {name: Paraíba, portal: [PB]}
  tag.exit.pernambuco: {name: Pernambuco, portal: [PE1, PE2]}
  tag.exit.rio-de-janeiro: {name: Rio de Janeiro, portal: [RJ]}
  tag.exit.rio-grande-do-norte: {name: Rio Grande do Norte, portal: [RN1, RN2, RN3]}
  tag.exit.sergipe: {name: Sergipe, portal: [SE]}
  tag.exit.tecab-interconnection: {name: TECAB Interconnection, name_pt: Interconexão TECAB, portal: [Interconexão TECAB (saída), Interconexão TECAB]}  # on the portal only
  tbg.entry.corumba: {name: Corumbá, portal: [EMED CORUMBÁ]}
  tbg.entry.gascar: {name: Gascar, portal: [EMED GASCAR]}
  tbg.entry.garuva: {name: Garuva, portal: [EMED GARUVA]}
  tbg.exit.gascar: {name: Gascar}
  tbg.exit.mato-grosso-do-sul: {name: Mato Grosso do Sul, portal: [MS1]}
  tbg.exit.parana: {name: Paraná, portal: [PR1]}
  tbg.exit.rio-grande-do-sul: {name: Rio Grande do Sul, portal: [RS1]}
  tbg.exit.santa-catarina-1: {name: Santa Catarina 1, portal: [SC1]}
  tbg.exit.santa-catarina-2: {name: Santa Catarina 2, portal: [SC2]}
  tbg.exit.sao-paulo-1: {name: São Paulo 1, portal: [SP1]}
  tbg.exit.sao-paulo-2: {name: São Paulo 2, portal: [SP2]}
  tbg.exit.sao-paulo-3: {name: São Paulo 3, portal: [SP3]}
  tbg.exit.sao-paulo-4: {name: São Paulo 4, portal: [SP4]}
  tbg.exit.guararema: {name: Guararema, portal: [EMED GUARAREMA]}  # on the portal only
  tbg.exit.jacutinga: {name: Jacutinga, portal: [EMED JACUTINGA]}  # on the portal only
  nts.entry.caraguatatuba: {name: Caraguatatuba, portal: [PTR Caraguatatuba]}
  nts.entry.paulinia: {name: Paulínia, portal: [PTR Interconexão Paulínia]}
  nts.entry.lng-baia-de-guanabara: {name: LNG Baía de Guanabara, name_pt: GNL Baía de Guanabara, portal: [PTR GNL Baía de Guanabara]}
  nts.entry.guararema-interconnection: {name: Guararema Interconnection, name_pt: Interconexão Guararema, portal: [PTR Interconexão Guararema]}
  nts.entry.guapimirim: {name: Guapimirim, portal: [PTR Guapimirim]}
  nts.entry.replan-interconnection: {name: Replan Interconnection, name_pt: Interconexão Replan, portal: [PTR Interconexão Replan]}
  nts.entry.tecab: {name: TECAB, portal: [PTR Tecab]}
  nts.entry.tecab-interconnection: {name: TECAB Interconnection, name_pt: Interconexão TECAB, portal: [PTR Interconexão Cabiúnas]}
  nts.entry.itaborai: {name: Itaboraí, portal: [PTR Itaboraí]}  # on the portal only
  nts.exit.minas-gerais: {name: Minas Gerais, portal: [MG1, MG2, MG3, MG4]}
  nts.exit.replan-interconnection: {name: Replan Interconnection, name_pt: Interconexão Replan, portal: [INT Replan]}
  nts.exit.tecab-interconnection: {name: TECAB Interconnection, name_pt: Interconexão TECAB, portal: [INT Cabiúnas]}
  nts.exit.rio-de-janeiro: {name: Rio de Janeiro, portal: [RJ1, RJ2, RJ3, RJ4, RJ5]}
  nts.exit.sao-paulo: {name: São Paulo, portal: [SP1, SP2, SP3, SP4]}
