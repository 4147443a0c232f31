# Wisconsin's eWiSACWIS and a county's financial system. docs/partners.md walks through this home.
timeZone: America/Chicago

formats:
  ewisacwis.check-write: config/check-write.yaml
  ewisacwis.check-numbers: config/check-numbers.yaml

mappings:
  ewisacwis-to-county: config/ewisacwis-to-county.yaml
  county-to-ewisacwis: config/county-to-ewisacwis.yaml

routes:
  ewisacwis-to-county:
    from: { folder: inbox/ewisacwis, match: 'CHECKWRITE*', stableFor: 1s }
    mapping: ewisacwis-to-county
    holdIf: { amountOver: 250000 }
    to: { folder: outbox/county }
  county-to-ewisacwis:
    from: { folder: inbox/county, match: '*.csv', stableFor: 1s }
    mapping: county-to-ewisacwis
    settings: { county: '32' }
    to: { folder: outbox/ewisacwis, tag: true }
