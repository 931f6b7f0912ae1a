cases:
  - name: both arguments are needed
    events:
      - { event.category: process, process.name: vssadmin.exe, process.args: [delete, shadows] }
      - { event.category: process, process.name: vssadmin.exe, process.args: [list, shadows] }
    matches: [1]
