package org.hornbridge.algebra;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableBiMap;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeSystem;
import org.apache.calcite.rel.type.RelDataTypeSystemImpl;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.type.SqlTypeFactoryImpl;
import org.apache.calcite.sql.type.SqlTypeName;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;

/** Maps our types to Calcite's and back, without loss. */
public final class RelTypes {
  private static final ImmutableBiMap<TypeKind, SqlTypeName> NAMES =
      Stream.of(TypeKind.values())
          .collect(ImmutableBiMap.toImmutableBiMap(kind -> kind, RelTypes::calciteName));

  /** Calcite's defaults would cut decimals to 19 digits and times to milliseconds. */
  public static final RelDataTypeSystem TYPE_SYSTEM =
      new RelDataTypeSystemImpl() {
        @Override
        public int getMaxPrecision(SqlTypeName name) {
          return switch (name) {
            case DECIMAL -> Type.MAX_DIGITS;
            case CHAR, VARCHAR, VARBINARY -> Integer.MAX_VALUE;
            case TIME, TIME_TZ, TIMESTAMP, TIMESTAMP_TZ -> 9;
            default -> super.getMaxPrecision(name);
          };
        }

        @Override
        public int getMaxScale(SqlTypeName name) {
          return name == SqlTypeName.DECIMAL ? Type.MAX_DIGITS : super.getMaxScale(name);
        }
      };

  private RelTypes() {}

  static RelDataTypeFactory newFactory() {
    return new SqlTypeFactoryImpl(TYPE_SYSTEM);
  }

  public static RelDataType toCalcite(RelDataTypeFactory factory, Type type) {
    SqlTypeName name = calciteName(type.kind());
    RelDataType result;
    if (type.kind() == TypeKind.LIST) {
      result = factory.createArrayType(toCalcite(factory, type.element()), -1);
    } else if (type.equals(Type.DECIMAL)) {
      // Calcite has no decimal without a scale, so the one scale that we never use stands for it.
      result = factory.createSqlType(name, Type.MAX_DIGITS, Type.MAX_DIGITS);
    } else if (type.kind() == TypeKind.DECIMAL) {
      result = factory.createSqlType(name, type.precision(), type.scale());
    } else if (type.precision() != Type.UNSPECIFIED) {
      result = factory.createSqlType(name, type.precision());
    } else {
      result = factory.createSqlType(name);
    }
    return factory.createTypeWithNullability(result, true);
  }

  public static RelDataType rowType(RelDataTypeFactory factory, List<Column> columns) {
    RelDataTypeFactory.Builder row = factory.builder();
    columns.forEach(column -> row.add(column.name(), toCalcite(factory, column.type())));
    return row.uniquify().build();
  }

  public static Type of(RelDataType type) {
    TypeKind kind = requireNonNull(NAMES.inverse().get(type.getSqlTypeName()), type::toString);
    return switch (kind) {
      case LIST -> Type.listOf(of(requireNonNull(type.getComponentType())));
      case DECIMAL -> Type.decimal(type.getPrecision(), type.getScale());
      case CHAR, VARCHAR, BINARY, TIME, TIME_TZ, TIMESTAMP, TIMESTAMP_TZ ->
          Type.of(kind, type.getPrecision());
      default -> Type.of(kind);
    };
  }

  public static Type of(RexNode expression) {
    return of(expression.getType());
  }

  /** The types of a node's columns. */
  public static List<Type> of(RelNode node) {
    return node.getRowType().getFieldList().stream().map(field -> of(field.getType())).toList();
  }

  private static SqlTypeName calciteName(TypeKind kind) {
    return switch (kind) {
      case BINARY -> SqlTypeName.VARBINARY;
      case LIST -> SqlTypeName.ARRAY;
      default -> SqlTypeName.valueOf(kind.name());
    };
  }
}
