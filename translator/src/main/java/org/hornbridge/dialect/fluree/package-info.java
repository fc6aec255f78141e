/**
 * The front end of Fluree's JSON-LD transactions, queries and rules. Triples are rows of one table,
 * and each derived property is a relation.
 */
@NullMarked
package org.hornbridge.dialect.fluree;

import org.jspecify.annotations.NullMarked;
