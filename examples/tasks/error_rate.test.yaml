tests:
  - name: it pages above 5%, and recovers only below 2.5%
    input:
      - series: requests,host=web-1
        fields: { count: 200ix4 }
      - series: errors,host=web-1
        fields: { count: 0i 20i 8i 4i 0i }
    expect:
      alerts:
        - { time: 10s, id: errors/web-1, level: CRITICAL, message: 10.0% of the requests to web-1 fail }
        - { time: 30s, id: errors/web-1, level: OK, message: 2.0% of the requests to web-1 fail }

  - name: one host's errors are not held against another's requests
    input: |
      requests,host=web-1 count=10i 0s
      errors,host=web-2 count=9i 0s
    expect:
      alerts: []
