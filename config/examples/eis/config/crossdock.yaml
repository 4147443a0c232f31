# North Carolina's Eligibility Information System: county-issued checks, and Medicare data from CMS.
timeZone: America/New_York

formats:
  eis.county-checks: config/county-checks.yaml
  eis.mma-response: config/mma-response.yaml

mappings:
  county-to-eis: config/county-to-eis.yaml
  mma-to-eis: config/mma-to-eis.yaml

routes:
  county-to-eis:
    from: { folder: inbox/county, match: '*.csv', stableFor: 1s }
    mapping: county-to-eis
    settings: { county: '30' }
    holdIf: { amountOver: 250000 }
    to: { folder: outbox/eis, tag: true }
  mma-to-eis:
    from: { folder: inbox/cms, match: 'MMA*', stableFor: 1s }
    mapping: mma-to-eis
    to: { folder: outbox/eis }
