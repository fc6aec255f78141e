/**
 * Says why a fact holds, or why it does not. Each inquiry is an ordinary plan made from the
 * program, so the engines know nothing of proofs, and other queries pay nothing.
 */
@NullMarked
package org.hornbridge.provenance;

import org.jspecify.annotations.NullMarked;
