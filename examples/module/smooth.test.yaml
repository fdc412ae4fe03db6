# Run it from the project's root, as the paths in the configuration begin there.
config: kapacitor.conf
tests:
  - name: it smooths the values, and finds the longest gap
    input:
      - series: cpu,host=a
        fields: { idle: 80 40 _x2 70 _ 30 }
    expect:
      httpOut:
        smooth: cpu,host=a idle=30,smooth=60 1m
        gaps: cpu,host=a gap=30000000000i 1m
