//! Evaluation allocates only for its results and its stack.

use jp_eval::Query;
use serde_json::{Value, json};

#[test]
fn counting_allocates_nothing() {
    let record = |id| json!({"id": id, "name": "Ada", "tags": [{"on": true}, [id]]});
    let document: Value = (0..100).map(record).collect();
    for text in [
        "$..*",
        "$[::2].tags[0, 1]",
        "$[?@.id > 5 && !@.x || @.tags[?@.on]]",
        "$[?count(@..*) > length(@.name) && search(@.name, 'd')]",
        "$[?@.tags == $[7].tags || value(@..on) == true]",
    ] {
        let query = Query::parse(text).unwrap();
        let allocated =
            allocation_counter::measure(|| assert!(query.count(&document).unwrap() > 0));
        assert_eq!(allocated.count_total, 0, "{text}");
    }
}
