const DISCOVERY = [
  'azure',
  'consul',
  'dns',
  'file-discovery',
  'gce',
  'marathon',
  'nerve',
  'serverset',
  'static-discovery',
  'triton',
];

/** For a section of Kapacitor's whose feature Farad lacks: what the operator loses. */
export function unsupportedFeature(section: string): string | undefined {
  if (section === 'fluxtask') return 'Flux tasks are not supported, and none will run';
  if (section === 'scraper')
    return 'scrapers are not supported, so let Telegraf scrape the targets and write here';
  return DISCOVERY.includes(section)
    ? 'service discovery is not supported, and no target is scraped'
    : undefined;
}
