package org.hornbridge.program;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sequence of operations that run in order and atomically. Each link is translated only when it
 * is reached, since it may depend on tables that an earlier one defines. The last link gives the
 * result.
 *
 * @param writes whether any link changes rows
 * @param changesSchema whether any link creates, drops or renames something
 */
public record QueryChain(
    List<Link> links, int parameterCount, boolean writes, boolean changesSchema) {
  /** One operation of the chain, not yet translated. */
  public interface Link {
    ChainOperation lower(ParseContext context, List<@Nullable Object> parameters);
  }
}
