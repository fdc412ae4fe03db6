tests:
  - name: a busy host warns, pages and recovers
    input:
      - series: cpu,cpu=cpu-total,host=web-1
        fields: { usage_idle: 60x2 2x4 60x4 }
      - series: cpu,cpu=cpu-total,host=web-2
        fields: { usage_idle: 60x12 }
    expect:
      alerts:
        - { time: 50s, id: cpu/web-1, level: WARNING, message: web-1 uses 79% of its CPU }
        - { time: 1m, id: cpu/web-1, level: CRITICAL, message: web-1 uses 98% of its CPU }
        - { time: 1m30s, id: cpu/web-1, level: WARNING }
        - { time: 1m40s, id: cpu/web-1, level: OK }
      httpOut:
        usage:
          - cpu,host=web-1 used=40 2m
          - cpu,host=web-2 used=40 2m

  - name: one spike pages nobody
    input:
      - series: cpu,cpu=cpu-total,host=web-1
        fields: { usage_idle: 60x3 0 60x3 }
    expect:
      alerts: []

  - name: the limits are vars
    vars: { warn: 20, crit: 30 }
    input:
      - series: cpu,cpu=cpu-total,host=web-1
        fields: { usage_idle: 60x1 }
    expect:
      alerts:
        - { time: 10s, level: CRITICAL }
