// A reduction whose total is a value like any other: a sum, a minimum, a maximum, a product of integers.
//
// Generated: join(a, b), the scalar op.

alias Total = Value;

fn lift(value: Value, step: u32) -> Total { return value; }
fn combine(a: Total, b: Total) -> Total { return join(a, b); }
fn finish(total: Total) -> Value { return total; }
