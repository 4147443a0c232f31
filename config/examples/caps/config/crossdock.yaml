# The Report/Request List of CAPS, as a workload list without names.
timeZone: America/Denver

formats:
  caps.reports: config/reports.yaml

mappings:
  caps-open-reports: config/open-reports.yaml

routes:
  caps-open-reports:
    from: { folder: inbox/caps, match: 'RRRL*', stableFor: 1s }
    mapping: caps-open-reports
    to: { folder: outbox/supervisors }
  # Checks the same layout and passes it on, recoded for a mainframe.
  caps-to-archive:
    from: { folder: inbox/caps-archive, match: 'RRRL*', stableFor: 1s }
    format: caps.reports
    to: { folder: outbox/archive, encoding: cp037, tag: true }
