package org.hornbridge.fixed;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.ConstantEvaluator;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;

/** Evaluates a constant list of lists as rows, and infers their column types. */
public final class ConstantRowsEvaluator {
  private ConstantRowsEvaluator() {}

  public static List<List<?>> rows(Term data) {
    List<List<?>> rows = new ArrayList<>();
    if (!(ConstantEvaluator.evaluate(data) instanceof List<?> list)) {
      throw new DatalogException(
          ErrorKind.BAD_VALUE, data.span(), "the data must be a list of rows", null);
    }
    for (Object element : list) {
      if (!(element instanceof List<?> row)
          || row.isEmpty()
          || (!rows.isEmpty() && row.size() != rows.get(0).size())) {
        throw new DatalogException(
            ErrorKind.ARITY,
            data.span(),
            "the rows must be lists of one length, but row "
                + (rows.size() + 1)
                + " is "
                + ValueText.brief(element),
            null);
      }
      rows.add(row);
    }
    return rows;
  }

  /** The type of each column, chosen so that no value needs conversion. */
  public static List<Type> types(List<List<?>> rows) {
    return IntStream.range(0, rows.isEmpty() ? 0 : rows.get(0).size())
        .mapToObj(
            column -> Types.ofDynamic(Lists.transform(rows, row -> row.get(column))).element())
        .toList();
  }
}
