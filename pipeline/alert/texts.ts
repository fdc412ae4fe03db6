import { messageOf, PointError } from '../errors.js';
import type { Series } from '../model/series.js';
import type { NodeContext } from '../run/operator.js';
import { Template } from '../template/template.js';
import { DurationValue, fieldsValue, Struct, type TemplateValue, tagsValue } from '../template/values.js';
import type { AlertEvent } from './event.js';
import type { ServerInfo } from './service.js';
import { type AlertSettings, DEFAULT_ID, DEFAULT_MESSAGE } from './settings.js';

type Members = Record<string, TemplateValue>;
type Renderer = (data: Members) => string;

/** Renders an alert's id, message and details. */
export class AlertTexts {
  private readonly renderId: Renderer;
  private readonly renderMessage: Renderer;
  private readonly renderDetails: Renderer;
  private readonly serverInfo: Struct;

  constructor(
    settings: AlertSettings,
    { hostname, clusterId, serverId }: ServerInfo,
    private readonly node: NodeContext,
  ) {
    this.serverInfo = new Struct({ Hostname: hostname, ClusterID: clusterId, ServerID: serverId });
    this.renderId = this.renderer('id', Template.text(settings.id, node.limits), DEFAULT_ID);
    this.renderMessage = this.renderer(
      'message',
      Template.text(settings.message, node.limits),
      DEFAULT_MESSAGE,
    );
    this.renderDetails = this.renderer('details', Template.html(settings.details, node.limits), '');
  }

  id(series: Series): string {
    return this.renderId(this.idData(series));
  }

  all(
    series: Series,
    facts: Pick<AlertEvent, 'fields' | 'level' | 'time' | 'duration'>,
  ): Pick<AlertEvent, 'id' | 'message' | 'details'> {
    // One record grows from template to template. Each sees only the members that are there by then.
    const data = this.idData(series);
    const id = this.renderId(data);
    data.ID = id;
    data.Fields = fieldsValue(facts.fields);
    data.Level = facts.level;
    data.Time = facts.time;
    data.Duration = new DurationValue(facts.duration);
    const message = this.renderMessage(data);
    data.Message = message;
    return { id, message, details: this.renderDetails(data) };
  }

  private idData({ name, group, tags }: Series): Members {
    return {
      Name: name,
      TaskName: this.node.taskId,
      Group: group.id || 'nil',
      Tags: tagsValue(tags),
      ServerInfo: this.serverInfo,
    };
  }

  /** A template that fails must not cost the page, so the plain one stands in. */
  private renderer(name: string, template: Template, plain: string): Renderer {
    const standIn = Template.text(plain);
    return (members) => {
      const data = new Struct(members);
      try {
        return template.render(data);
      } catch (error) {
        this.node.fail(new PointError(`the ${name} template failed: ${messageOf(error)}`));
        return standIn.render(data);
      }
    };
  }
}
