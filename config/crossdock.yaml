# yaml-language-server: $schema=./crossdock.schema.json
# Paths are relative to the home folder, the one that holds config/. docs/config.md lists every key.
timeZone: America/New_York

sftp: { listen: '127.0.0.1:2222' }
console: { listen: '127.0.0.1:8080' }

partners:
  # Sees inbox/dor as /inbox and outbox/dor as /outbox. Let it in with: crossdock partner add dor --key dor.pub
  dor:
    publicKeys: []

routes:
  crs-to-dor:
    from: { folder: inbox/crs, match: 'Daily-CLIENTS*.TXT', tag: required }
    mapping: crs-to-dor
    settings:
      # Replace this with the code that DOR gave your agency.
      agencyCode: '1234'
      # This states that the extract holds all the clients whom you refer to DOR, and no others.
      referralList: true
    # A list whose total differs this much from the last one waits for someone to release it.
    holdIf: { amountChangePercent: 50 }
    to: { folder: outbox/dor, name: 'SETOFF.D{yyMMdd}.T{HHmm}', tag: true }
