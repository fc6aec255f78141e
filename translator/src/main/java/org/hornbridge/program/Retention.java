package org.hornbridge.program;

/** Which of the rows that its rules give a relation keeps. */
public sealed interface Retention {
  Retention DISTINCT = new Distinct();

  /** Each row once. */
  record Distinct() implements Retention {}

  /** A row for every match, as SQL's recursive UNION ALL. Only for a recursive relation. */
  record All() implements Retention {}
}
