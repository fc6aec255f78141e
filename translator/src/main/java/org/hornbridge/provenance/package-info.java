/**
 * Explains why a fact holds, or why it does not. Each provenance query is an ordinary plan made
 * from the program, so the engines know nothing of proofs, and other queries have no overhead.
 */
@NullMarked
package org.hornbridge.provenance;

import org.jspecify.annotations.NullMarked;
