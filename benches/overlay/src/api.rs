//! A generated OpenAPI description, and an overlay for it.

use std::fmt::Write;

/// A description with two paths, four operations and a schema for each resource.
pub fn description(resources: usize) -> String {
    let mut text = String::from(
        "# Generated for the benchmark.\nopenapi: 3.1.0\ninfo:\n  title: Resources\n  version: 1.0.0\n\
         servers:\n  - url: https://api.example\ntags: []\npaths:\n",
    );
    for id in 0..resources {
        writeln!(text, "  # Resource {id}\n  /things{id}:").unwrap();
        operation(&mut text, "get", "list", id);
        operation(&mut text, "post", "create", id);
        writeln!(text, "\n  /things{id}/{{id}}:").unwrap();
        operation(&mut text, "get", "read", id);
        operation(&mut text, "delete", "remove", id);
    }
    text += "components:\n  schemas:\n";
    for id in 0..resources {
        writeln!(text, "    Thing{id}:\n      type: object\n      required: [field0]").unwrap();
        text += "      properties:\n";
        for field in 0..8 {
            let kind = ["string", "integer", "boolean"][field % 3];
            write!(
                text,
                "        field{field}:
          type: {kind}
          description: Field {field} of a thing of kind {id}.
          example: \"{field}\"
"
            )
            .unwrap();
        }
    }
    text
}

fn operation(text: &mut String, method: &str, verb: &str, id: usize) {
    let (group, level) = (id % 20, (id + verb.len()) % 50);
    write!(
        text,
        "    {method}:
      operationId: {verb}Thing{id}
      summary: Lets you {verb} things of kind {id}
      description: |
        Needs a token with the scope `things{id}`.
        Results are cached for up to a minute.
      tags: [group{group}]
      x-level: {level} # who may see it
      parameters:
        - name: limit
          in: query
          schema:
            type: integer
        - name: trace{group}
          in: header
          schema:
            type: string
      responses:
        '200':
          description: Done
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Thing{id}'
        '404':
          description: No such thing
"
    )
    .unwrap();
}

/// A hundred actions: 70 on one node each, 25 with wildcards or filters, and 5 with a descendant
/// segment. No target is a primitive, which the peer refuses.
pub fn overlay(resources: usize) -> String {
    let mut text =
        String::from("overlay: 1.1.0\ninfo:\n  title: Edition\n  version: '1'\nactions:\n");
    for round in 0..5 {
        let mut action = |target: String, modifier: String| {
            writeln!(text, "  - target: {target}\n    {modifier}").unwrap();
        };
        let id = |step: usize| (round * 14 + step) * resources / 70;
        for step in 0..8 {
            action(
                format!("$.paths['/things{}'].get", id(step)),
                format!("update:\n      summary: Rewritten in step {step}\n      tags: [featured]"),
            );
        }
        for step in 8..12 {
            action(
                format!("$.components.schemas.Thing{}.properties", id(step)),
                "update:\n      added:\n        type: string\n        format: date".into(),
            );
        }
        action(format!("$.paths['/things{}'].post", id(12)), "remove: true".into());
        action(
            format!("$.components.schemas.Thing{}", id(13)),
            format!("copy: $.components.schemas.Thing{}", id(8)),
        );
        action("$.paths.*.get".into(), format!("update:\n      x-limit{round}: 100"));
        action(format!("$.paths.*[?@['x-level'] == {round}]"), "remove: true".into());
        action(format!("$.paths.*.*.parameters[?@.name == 'trace{round}']"), "remove: true".into());
        action(
            format!("$.paths.*[?@.tags[0] == 'group{round}'].parameters"),
            "update:\n      name: cursor\n      in: query".into(),
        );
        action(
            format!("$.components.schemas.*.properties.field{round}"),
            "update:\n      readOnly: true".into(),
        );
        action(
            format!("$..[?@.name == 'trace{}']", 10 + round),
            "update:\n      deprecated: true".into(),
        );
    }
    text
}
