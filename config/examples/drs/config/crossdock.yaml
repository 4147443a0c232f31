# North Carolina's EPICS and USDA's Disqualified Recipient Subsystem.
timeZone: America/New_York

formats:
  drs.disqualifications: config/disqualifications.yaml

mappings:
  epics-to-drs: config/epics-to-drs.yaml

routes:
  epics-to-drs:
    from: { folder: inbox/epics, match: '*.csv', stableFor: 1s }
    mapping: epics-to-drs
    to: { folder: outbox/drs, tag: true }
