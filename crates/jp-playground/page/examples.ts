// States to start from.

import type { State } from "./link.ts";

const STORE = `{
  "store": {
    "name": "Corner Books",
    "books": [
      {
        "title": "Tide Tables",
        "topics": ["sailing", "reference"],
        "price": 7.50,
        "stock": 12
      },
      {
        "title": "The Rye Loaf",
        "topics": ["baking"],
        "price": 18.90,
        "stock": 0
      },
      {
        "title": "Knots at Sea",
        "topics": ["sailing", "crafts"],
        "price": 9.95,
        "stock": 3
      }
    ],
    "gift card": { "price": 25 }
  }
}
`;

const MANIFESTS = `kind: Deployment
metadata:
  name: shop
  labels: &labels
    app: shop
    tier: web # the load balancer selects this
spec:
  replicas: 2
  template:
    metadata:
      labels: *labels
    spec:
      containers:
        - name: web
          image: shop/web:1.4 # set by the release
        - name: cache
          image: "redis:7"
---
kind: Service
metadata:
  name: shop
spec:
  ports: [80, 443]
`;

const CARGO = `[package]
name = "tides"
version = "0.3.1"
keywords = ["sea", "moon"]

[dependencies]
# Only for the configuration.
serde = { version = "1", optional = true }
time = "0.3"

[package.metadata]
released = 2024-05-01
`;

const TSCONFIG = `{
  // Comments and layout survive every edit.
  "compilerOptions": {
    "target": "es2020",
    "lib": ["dom", "es2020"],
    "sourceMap": true, // for the debugger
    "outDir": "dist"
  }
}
`;

const OPENAPI = `openapi: 3.1.0
info:
  title: Shop
  version: 1.4.0
paths:
  /books:
    get:
      tags: [books]
  /stock: # for the warehouse only
    x-internal: true
    get:
      tags: [stock]
`;

const OVERLAY = `overlay: 1.1.0
info: {title: Public edition, version: 1.0.0}
actions:
  - target: $.paths[?@['x-internal']]
    remove: true
  - target: $.paths.*.get
    update:
      x-rate-limit: 60
`;

const PATCH = `[
  {"op": "test", "path": "/compilerOptions/target", "value": "es2020"},
  {"op": "replace", "path": "/compilerOptions/target", "value": "es2024"},
  {"op": "add", "path": "/compilerOptions/lib/-", "value": "webworker"}
]`;

export const FIRST_EXAMPLE: State = {
  text: STORE,
  format: "json",
  name: null,
  query: "$.store.books[?@.price < 10].title",
  extended: false,
  action: "find",
  operand: "",
  pattern: "",
  flags: [],
  applied: false,
};

const store = FIRST_EXAMPLE;
const manifests: State = { ...store, text: MANIFESTS, format: "yaml" };
const cargo: State = { ...store, text: CARGO, format: "toml" };
const tsconfig: State = { ...store, text: TSCONFIG, query: "$.compilerOptions" };

export const EXAMPLES: ReadonlyMap<string, State> = new Map<string, State>([
  ["Filter by a value", store],
  ["Find a name at any depth", { ...store, query: "$..price" }],
  [
    "Filter with functions",
    { ...store, query: "$..books[?search(@.title, 'Sea|Tide') && length(@.topics) > 1]" },
  ],
  ["List names (extended syntax)", { ...cargo, query: "$.dependencies.~", extended: true }],
  ["Query several YAML documents", { ...manifests, query: "$.metadata.name" }],
  [
    "Set a value in YAML",
    {
      ...manifests,
      query: "$..containers[?@.name == 'web'].image",
      action: "set",
      operand: '"shop/web:1.5"',
    },
  ],
  ["Delete by a filter", { ...store, query: "$.store.books[?@.stock == 0]", action: "delete" }],
  ["Rename everywhere", { ...store, query: "$..topics", action: "rename", operand: "tags" }],
  [
    "Append to a TOML array",
    { ...cargo, query: "$.package.keywords", action: "append", operand: '"tides"' },
  ],
  [
    "Replace within strings",
    {
      ...manifests,
      query: "$..image",
      action: "replace",
      pattern: "^(.*):",
      operand: "mirror.example/$1:",
    },
  ],
  ["Apply a JSON Patch", { ...tsconfig, action: "patch", operand: PATCH }],
  [
    "Merge into JSON with comments",
    { ...tsconfig, action: "merge", operand: '{"strict": true, "outDir": null}', flags: ["at"] },
  ],
  [
    "Apply an OpenAPI Overlay",
    { ...manifests, text: OPENAPI, query: "$.paths.*", action: "overlay", operand: OVERLAY },
  ],
]);
