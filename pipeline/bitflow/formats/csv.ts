import { Buffer } from 'node:buffer';
import { Body } from '../../line-protocol/body.js';
import { CARRIAGE_RETURN, COMMA, LINE_FEED, QUOTE } from '../../line-protocol/bytes.js';
import { readFloat } from '../../line-protocol/read-float.js';
import { endOfFloat, endsValue, NO_MATCH } from '../../line-protocol/value-syntax.js';
import { formatPlainFloat } from '../../template/format/plain-float.js';
import { parseNumber } from '../params.js';
import { Header, Sample } from '../sample.js';
import { formatTime, parseTime, TimeReader } from './csv-time.js';
import { checkNames, type Decoder, LINE_PROTOCOL_HINT, type Writer } from './format.js';
import { formatTags, seriesWithTags } from './tag-string.js';
import { WholeLines } from './whole-lines.js';

const HEADER_LINE = /^(?:time|"time")([,;\t]|$)/;
const QUOTED_CHARACTERS = 60;

export const csvWriter: Writer = {
  header(header, output) {
    checkNames(header);
    output.text(`${['time', 'tags', ...header.names].join(',')}\n`);
  },
  sample({ time, series, values }, output) {
    let line = `${formatTime(time)},${formatTags(series)}`;
    for (const value of values) line += `,${formatPlainFloat(value)}`;
    output.text(`${line}\n`);
  },
};

/** Rows as Bitflow writes them are read from the bytes. All else, such as a spreadsheet's, is read as text. */
export class CsvDecoder implements Decoder {
  private readonly lines = new WholeLines();
  private readonly times = new TimeReader();
  private body = new Body(Buffer.of(LINE_FEED));
  private position = this.body.length;
  private line = 0;
  private header: Header | undefined = undefined;
  private hasTags = false;
  private delimiter = ',';
  /** The first number with a decimal mark, in a file with semicolons. */
  private firstDecimal: { readonly cell: string; readonly line: number } | undefined = undefined;
  /** The last line on which a cell opened a quote and did not close it. */
  private openQuoteLine = Number.NEGATIVE_INFINITY;

  push(chunk: Buffer): void {
    const lines = this.lines.push(chunk, this.line + 1);
    if (lines) [this.body, this.position] = [new Body(lines), 0];
  }

  end(): void {
    [this.body, this.position] = [new Body(this.lines.rest()), 0];
  }

  next(): Sample | undefined {
    while (this.position < this.body.length) {
      this.line++;
      const sample = this.readPlainRow() ?? this.readText();
      if (sample) return sample;
    }
    return undefined;
  }

  private readPlainRow(): Sample | undefined {
    const { body, header } = this;
    const time = this.delimiter === ',' ? this.times.read(body, this.position) : undefined;
    if (!header || !time) return undefined;
    let at = this.times.end;
    let tags = '';
    if (this.hasTags) {
      const start = at + 1;
      if (body.at(at) !== COMMA || body.at(start) === QUOTE) return undefined;
      at = endOfCell(body, start);
      tags = body.text(start, at);
    }
    const values: number[] = [];
    while (body.at(at) === COMMA) {
      const start = at + 1;
      at = endOfFloat(body, start);
      if (at === NO_MATCH || !endsValue(body.at(at))) return undefined;
      values.push(readFloat(body, start));
    }
    if (body.at(at) === CARRIAGE_RETURN) at++;
    if (body.at(at) !== LINE_FEED || values.length !== header.names.length) return undefined;
    this.position = at + 1;
    return new Sample(seriesWithTags(tags), time, header, values);
  }

  private readText(): Sample | undefined {
    const end = this.body.bytes.indexOf(LINE_FEED, this.position);
    const text = this.body.text(this.position, end).replace(/^\uFEFF|\r$/g, '');
    this.position = end + 1;
    const delimiter = HEADER_LINE.exec(text)?.[1];
    if (delimiter !== undefined) return this.readHeader(text, delimiter || ',');
    const cells = this.split(text);
    // A spreadsheet saves an empty row as its delimiters.
    return cells.every((cell) => cell.trim() === '') ? undefined : this.readRow(cells);
  }

  private split(text: string): string[] {
    const cells = cellsOf(text, this.delimiter);
    if (cells.some((cell) => cell[0] === '"' && closingQuote(cell, 0) < 0)) this.openQuoteLine = this.line;
    return cells;
  }

  private readHeader(text: string, delimiter: string): undefined {
    if (text.includes('\r')) throw this.fault('its lines end in carriage returns; save it with LF or CRLF');
    this.delimiter = delimiter;
    const names = this.split(text).slice(1);
    const unnamed = names.indexOf('');
    if (unnamed >= 0) throw this.fault(`column ${unnamed + 2} of the header has no name; name or remove it`);
    this.hasTags = names[0] === 'tags';
    this.header = Header.of(this.hasTags ? names.slice(1) : names);
  }

  private readRow([written = '', ...cells]: string[]): Sample {
    const { header, hasTags } = this;
    if (!header)
      throw this.fault(
        `expected a header that begins with time, not ${quoted(written)}; ${LINE_PROTOCOL_HINT}`,
      );
    const expected = header.names.length + (hasTags ? 2 : 1);
    if (cells.length + 1 !== expected) {
      throw this.fault(`the header has ${expected} fields, but this row has ${cells.length + 1}`);
    }
    const time = parseTime(written);
    if (!time) throw this.fault(`expected a time such as 2021-03-04 05:06:07.25, not ${quoted(written)}`);
    const series = seriesWithTags(hasTags ? (cells.shift() ?? '') : '');
    const values = cells.map((cell, column) => this.readValue(cell, header.names[column]));
    return new Sample(series, time, header, values);
  }

  private readValue(cell: string, metric: string | undefined): number {
    // Spreadsheets use semicolons where the decimal mark is a comma.
    const value = parseNumber(this.delimiter === ';' ? cell.replace(',', '.') : cell);
    if (value === undefined) throw this.fault(`expected a number for ${metric}, not ${quoted(cell)}`);
    if (this.delimiter === ';' && /[.,]/.test(cell)) this.checkDecimalMark(cell);
    return value;
  }

  /** Where both marks occur, one of them groups thousands, and nothing tells which. */
  private checkDecimalMark(cell: string): void {
    this.firstDecimal ??= { cell, line: this.line };
    const { cell: first, line } = this.firstDecimal;
    if (cell.includes(',') === first.includes(',')) return;
    const clash = `${quoted(cell)} has another decimal mark than ${quoted(first)} on line ${line}`;
    throw this.fault(`${clash}; save the file with one mark, and without thousands separators`);
  }

  private fault(reason: string): Error {
    // Bitflow has no quoting, so an open quote is no fault until something else goes wrong.
    const isNearQuote = this.line - this.openQuoteLine <= 1;
    const hint = `; a quote on line ${this.openQuoteLine} is not closed, and a cell cannot hold a line break`;
    return new Error(`line ${this.line}: ${reason}${isNearQuote ? hint : ''}`);
  }
}

function endOfCell(body: Body, start: number): number {
  let end = start;
  while (body.at(end) !== COMMA && body.at(end) !== LINE_FEED && body.at(end) !== CARRIAGE_RETURN) end++;
  return end;
}

/** Bitflow has no quoting, so quotes count only where they enclose a whole cell. */
function cellsOf(text: string, delimiter: string): string[] {
  const cells: string[] = [];
  for (let start = 0; start <= text.length; ) {
    const close = closingQuote(text, start);
    const isQuoted = close > 0 && (text[close + 1] ?? delimiter) === delimiter;
    const found = text.indexOf(delimiter, isQuoted ? close : start);
    const end = found < 0 ? text.length : found;
    cells.push(isQuoted ? text.slice(start + 1, close).replaceAll('""', '"') : text.slice(start, end));
    start = end + 1;
  }
  return cells;
}

function closingQuote(text: string, start: number): number {
  let at = text[start] === '"' ? text.indexOf('"', start + 1) : -1;
  while (at > 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function quoted(text: string): string {
  return JSON.stringify(text.slice(0, QUOTED_CHARACTERS));
}
