# In this folder: bitflow-pipeline -P plugins.mjs per-host.bf
hosts.csv
  -> Clamp(most=80)
  -> fork_tag(tag=host) { * -> include(m=cpu) -> avg(window=1m) }
  -> csv://-
