/**
 * Says why a fact holds, or why it does not. Each inquiry is an ordinary plan made from the
 * program, so the engines know nothing of proofs, and other queries pay nothing.
 *
 * <p>Of ours, it may use algebra, catalog, check, diagnostic, function, lower, program, rewrite,
 * value.
 */
@NullMarked
package org.hornbridge.provenance;

import org.jspecify.annotations.NullMarked;
