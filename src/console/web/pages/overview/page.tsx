import type { JSX } from 'preact';
import type { DayVolume, Overview } from '../../../shapes/overview.js';
import { useVisit, useData } from '../../lib/hooks.js';
import { number, plural } from '../../lib/words.js';
import { Card, Heading, Loaded } from '../../parts/layout.js';
import { Attention } from './attention.js';
import { WeekChart } from './charts.js';
import { Routes } from './routes.js';

export function OverviewPage(): JSX.Element {
  const overview = useData<Overview>('/overview', 3000);
  const { timeZone } = useVisit();
  return (
    <>
      <Heading title="Overview" about={`Times are in ${timeZone.replaceAll('_', ' ')}.`}>
        {!overview.error && <span class="live">Live</span>}
      </Heading>
      <Loaded from={overview}>
        {(data) => (
          <>
            <div class="split">
              <Attention overview={data} />
              <Week overview={data} />
            </div>
            <Routes overview={data} />
          </>
        )}
      </Loaded>
    </>
  );
}

function Week({ overview: { routes, open } }: { overview: Overview }): JSX.Element {
  const days = (routes[0]?.volume ?? []).map(({ day }, index): DayVolume => {
    const total = (key: 'files' | 'records' | 'sent'): number =>
      routes.reduce((sum, { volume }) => sum + (volume[index]?.[key] ?? 0), 0);
    return { day, files: total('files'), records: total('records'), sent: total('sent') };
  });
  const today = days.at(-1);
  const records = days.reduce((sum, day) => sum + day.records, 0);
  const figures = { 'Came today': today?.files, 'Of them sent': today?.sent, 'Under way': open.received };
  return (
    <Card title="The last seven days" aside={plural(records, 'record')}>
      <dl class="figures">
        {Object.entries(figures).map(([term, value = 0]) => (
          <div>
            <dt>{term}</dt>
            <dd>{number(value)}</dd>
          </div>
        ))}
      </dl>
      {days.length > 0 && <WeekChart days={days} />}
    </Card>
  );
}
