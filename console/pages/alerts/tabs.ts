export const ALERT_TABS = { '': 'Open', history: 'History', silences: 'Silences', deliveries: 'Deliveries' };
