// The OpenAPI description as a page.
import { html, table } from "./core/dom.js";

const description = await (await fetch("v1/openapi.json")).json();
const schemas = description.components.schemas;
const nameOf = (schema) => schema.$ref.split("/").pop();

function typeOf(schema) {
  if (schema.$ref) return nameOf(schema);
  if (schema.anyOf) return schema.anyOf.map(typeOf).join(" | ");
  if (schema.enum) return schema.enum.map(String).join(" | ");
  if (schema.type === "array") return `[${typeOf(schema.items)}]`;
  if (schema.additionalProperties?.$ref) return `{name: ${typeOf(schema.additionalProperties)}}`;
  return [schema.type ?? "any"].flat().join(" | ");
}

function members(schema) {
  const rows = Object.entries(schema.properties).map(([name, member]) => [
    html("code", {}, name),
    linked(typeOf(member)),
    schema.required?.includes(name) ? "required" : typeof member.default === "object" ? "" : String(member.default ?? ""),
    member.description ?? "",
  ]);
  return html("div", { class: "scrolls" }, table(["key", "type", "default", "meaning"], rows));
}

function example(path, schema) {
  const shown = Object.entries(schema.properties).filter(([, member]) => member.examples);
  const body = Object.fromEntries(shown.map(([name, member]) => [name, member.examples[0]]));
  const url = new URL(path.slice(1), location.href);
  return html("pre", {}, `curl ${url} -H 'Content-Type: application/json' \\\n  -d '${JSON.stringify(body)}'`);
}

const idOf = (title) => title.replace(/\W+/g, "-");
const link = (title) => html("a", { href: `#${idOf(title)}` }, title);
const card = (title, ...body) => html("section", { class: "card", id: idOf(title) }, html("h2", {}, title), ...body);
/** A type's text, with a link for each object that it names. */
const linked = (text) => text.split(/(\w+)/).map((word) => (Object.hasOwn(schemas, word) ? link(word) : word));
const json = (part) => part.content["application/json"].schema;
/** The answer's object, or the types of file that it may be. */
const answerOf = ({ content }) =>
  Object.entries(content).map(([type, { schema }]) => (schema ? typeOf(schema) : type.replace(/.*spreadsheet.*/, "xlsx"))).join(", or ");

const routes = Object.entries(description.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, route]) => {
    const request = route.requestBody && schemas[nameOf(json(route.requestBody))];
    return card(
      `${method.toUpperCase()} ${path}`,
      html("p", {}, `${route.description} Answer: `, linked(answerOf(route.responses[200])), "."),
      request && [members(request), example(path, request)],
    );
  }),
);
const objects = Object.entries(schemas)
  .filter(([name]) => !name.endsWith("Request"))
  .map(([name, schema]) => card(name, html("p", {}, schema.description), members(schema)));
const introduction = description.info.description.split("\n\n").map((text) => html("p", {}, text));
const indexOf = (label, cards) => [html("h2", {}, label), html("nav", { "aria-label": label }, cards.map((each) => link(each.firstChild.textContent)))];
const opening = card("Version 1", introduction, indexOf("Routes", routes), indexOf("Objects", objects));
document.getElementById("reference").append(opening, ...routes, ...objects);
document.getElementById(location.hash.slice(1))?.scrollIntoView();
