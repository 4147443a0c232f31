title: EPICS's disqualifications to DRS
from:
  columns:
    activity: text
    program: { type: text, required: true }
    ssn: { type: identifier, digits: 9 }
    lastName: text
    firstName: text
    birthDate: date
    sex: text
    fips: { type: identifier, digits: 4 }
    number: { type: identifier, digits: 1 }
    offenseCode: text
    method: text
    period: identifier
    decisionDate: date
    # As text, because EPICS writes a missing date as 00/00/0000.
    startDate: text
    endDate: text
    fax: { type: identifier, digits: 10, optional: true }
    comments: { type: text, optional: true }
to: drs.disqualifications
lookups:
  activities: { Add: A, Key Change: K, Update: U, Transfer: T, Delete: D }
# The messages are EPICS's own.
rules:
  - reject: DQ OFF CODE IS NOT ALLOWED, INVALID PROGRAM
    code: offense-not-allowed
    field: offenseCode
    when: { program: { not: FS }, offenseCode: { not: '' } }
  - { filter: not a food stamp disqualification, unless: { program: FS } }
  - reject: MANDATORY FIELD DATA IS MISSING
    code: offense-missing
    field: offenseCode
    when: { offenseCode: '' }
  - reject: INVALID DQ OFFENSE CODE
    code: offense-invalid
    field: offenseCode
    unless: { offenseCode: [A, B, C, D, E, F, Z] }
fields:
  ACTIVITY: { from: activity, lookup: activities }
  SSN: ssn
  LAST-NAME: lastName
  FIRST-NAME: firstName
  BIRTH-DATE: birthDate
  SEX: sex
  STATE: { constant: NC }
  FIPS: fips
  DQ-NUMBER: number
  OFFENSE-CODE: offenseCode
  METHOD: method
  PERIOD: period
  DECISION-DATE: decisionDate
  START-DATE: { from: startDate, readAs: MM/dd/yyyy }
  END-DATE: { from: endDate, readAs: MM/dd/yyyy }
  FAX: fax
  COMMENTS: comments
