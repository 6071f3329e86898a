# What each report opens with.
constants:
  pump-ratio.break-even: {values: {1900-01-01: 70}, unit: pct, note: the rule of thumb under which ethanol is the better buy; it only draws a line on a chart}

reports:
  biofuels:
    key_prices: [ethanol.us.argo.prompt, ethanol.us.gulf-coast, rin.d6, rin.d4, rvo, ethanol.hydrous.ribeirao-preto]
  gas-power:
    key_prices: [gas.network.brazil, power.pld.southeast, lng.des-brazil, crude.dated-brent, gas.henry-hub, fx.usd-brl]
  latin:
    key_prices: [crude.maya, crude.isthmus, crude.olmeca, crude.mars, crude.wti-cushing, gasoil.usgc]
  motor-fuels:
    key_prices: [ethanol.hydrous.ribeirao-preto, ethanol.hydrous.paulinia, ethanol.anhydrous.center-south, biodiesel.terminal.paulinia,
                 diesel.fca.santos, cbio]
  references:
    key_prices: [gap.import-parity.gasoline.paulinia, gap.import-parity.diesel-s10.paulinia, ratio.pump.ethanol-gasoline.sp,
                 reference.anp.pump.gasoline.brazil, reference.anp.pump.diesel-s10.brazil, reference.eia.brent]
