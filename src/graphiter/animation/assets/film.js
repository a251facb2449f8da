"use strict";
// The recording, as film.py and html.py write it, and the state of the run at any one of its frames.

const NONE = -1;
const STATES = ["waiting", "done", "secondWaiting", "secondDone", "thirdDone"];
const ROLES = ["source", "target"];
const MARKS = ["result", "matched", "chosen"];

async function unpack(base64) {
  const text = atob(base64);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  const inflated = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(inflated).arrayBuffer());
  let at = bytes.indexOf("\n".charCodeAt(0)) + 1;
  const data = JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)));
  for (const [name, length] of Object.entries(data.columns)) {
    const column = (data[name] = new Int32Array(length));
    for (let i = 0, value = 0; i < length; i++, at++) {
      const code = bytes[at] | (bytes[at + length] << 8) | (bytes[at + 2 * length] << 16) | (bytes[at + 3 * length] << 24);
      column[i] = value += (code >>> 1) ^ -(code & 1);
    }
    at += 3 * length;
  }
  return data;
}

function joined(texts) {
  return texts.some(Boolean) ? texts.map(text => text || "\u2013").join(" / ") : "";
}

// It has the header's values and the columns, and under each channel's name, such as STATE, that channel as it is now.
class Film {
  constructor(data) {
    Object.assign(this, data);
    this.size = this.x.length;
    if (this.isGeneral) this.texts = this.texts.map(text => text.replace(/\0(\d+)\0/g, (_, v) => this.label(v)));
    this.last = this.end.length - 1;
    const lengths = this.channels.map(name => (["MARK", "TRAIL"].includes(name) ? this.tail.length : this.size + 2));
    this.channel.forEach((channel, i) => (lengths[channel] = Math.max(lengths[channel], this.index[i] + 1)));
    this.table = this.channels.map((name, channel) => (this[name] = new Int32Array(lengths[channel]).fill(NONE)));
    this.firstRead = new Int32Array(this.tail.length).fill(this.last + 1);
    for (let frame = this.last; frame > 0; frame--) if (this.edge[frame] !== NONE) this.firstRead[this.edge[frame]] = frame;
    this.cast = new Set(this.index.filter((_, i) => this.channels[this.channel[i]] === "ROLE")); // sources and targets
    this.applied = 0;
    this.used = this.stylesUsed();
    this.longest = this.longestTexts();
    this.seek(0);
  }

  // Making a change swaps its value with the table's, so the same swap undoes it.
  seek(frame) {
    this.frame = Math.max(0, Math.min(this.last, frame));
    const end = this.end[this.frame];
    while (this.applied < end) this.swap(this.applied++);
    while (this.applied > end) this.swap(--this.applied);
  }

  swap(change) {
    const row = this.table[this.channel[change]];
    const old = row[this.index[change]];
    row[this.index[change]] = this.value[change];
    this.value[change] = old;
  }

  stylesUsed() {
    const byValue = { STATE: STATES, ROLE: ROLES, MARK: MARKS };
    const byChannel = { TREE: "tree", SECOND_TREE: "secondTree", GROUP: "group", BLOSSOM: "blossom", TRAIL: "trail", VALUE: "value", QUEUED: "queued" };
    const styles = this.channels.map(name => byValue[name] ?? byChannel[name]);
    const used = new Set(["current"]);
    this.channel.forEach((channel, i) => {
      const style = styles[channel];
      if (style && this.value[i] !== NONE) used.add(Array.isArray(style) ? style[this.value[i]] : style);
    });
    if (this.beside.length) used.add("value");
    if (this.legend.length) used.add("length");
    if (this.edge.some(e => e !== NONE)) used.add("currentEdge");
    if (used.has("currentEdge") && !used.has("matched") && !this.isGeneral) used.add("read"); // those tell only of some edges that they read
    return used;
  }

  // For each channel that is written beside nodes or along edges, the longest text that it ever holds.
  longestTexts() {
    const longest = new Map([...this.beside, ...this.along].map(([, channel, usual]) => [channel, usual]));
    this.channel.forEach((channel, i) => {
      if (this.texts[this.value[i]]?.length > longest.get(channel)?.length) longest.set(channel, this.texts[this.value[i]]);
    });
    return longest;
  }

  // Whether it shows an algorithm's stores under their names. A layer is a store's name, channel and default text.
  get isGeneral() { return "length" in this.legend; }
  entry([, channel, usual], index) { return this.texts[this.table[channel][index]] ?? usual; }
  widest(layers, ...rest) { return joined([...layers.map(([, channel]) => this.longest.get(channel)), ...rest]); }

  edgeText(e) {
    const length = this.lengths?.[e];
    return joined([...this.along.map(layer => this.entry(layer, e)), ...(length ? [length] : [])]);
  }

  // The entries of a channel that the present frame has changed.
  changedIn(name) {
    const [start, channel] = [this.end[this.frame - 1] ?? 0, this.channels.indexOf(name)];
    return this.index.subarray(start, this.end[this.frame]).filter((_, i) => this.channel[start + i] === channel);
  }

  // The frame's event: its node, the neighbour, and the edge between them.
  get v() { return this.node[this.frame]; }
  get w() { return this.neighbour[this.frame]; }
  get e() { return this.edge[this.frame]; }
  get kind() { return this.captions[this.caption[this.frame]][0]; }

  get sentence() {
    return this.captions[this.caption[this.frame]][1].replace(/\{(v|w|length|value|second|note)\}/g, (_, name) => {
      if (name === "v" || name === "w") return this.label(this[name]);
      if (name === "note") return this.texts[this.NOTE[0]];
      if (name === "length") return this.lengths?.[this.e] ? `, of length ${this.lengths[this.e]},` : "";
      return this.texts[(name === "value" ? this.VALUE : this.SECOND_VALUE)[this.w]];
    });
  }

  label(v) { return this.labels ? this.labels[v] : `(${this.y[v]}, ${this.x[v]})`; }
  text(v) { return this.texts[this.VALUE[v]] ?? this.texts[this.SECOND_VALUE[v]] ?? joined(this.beside.map(layer => this.entry(layer, v))); }
  opposite(e, v) { return this.tail[e] === v ? this.head[e] : this.tail[e]; }

  // The edges that have a value in a channel.
  *edgesWith(row, value) {
    for (let e = row.indexOf(value); e >= 0; e = row.indexOf(value, e + 1)) yield e;
  }

  // The length of a queue or stack, and its first nodes. queues.py has the format.
  line({ channel }, most) {
    const row = this.table[channel];
    const nodes = [];
    for (let v = row[1]; v !== NONE && nodes.length < most; v = row[2 + v]) nodes.push(v);
    return { length: Math.max(row[0], 0), nodes };
  }
}
