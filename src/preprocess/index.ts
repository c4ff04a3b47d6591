/** The public API of `tensorweft/preprocess`: scikit-learn's preprocessors, with their results on the device. */
import '../index.js';

export type { Category } from './categories/category.js';
export {
  type BinEncoding,
  KBinsDiscretizer,
  type KBinsDiscretizerOptions,
} from './categories/discretizer.js';
export {
  OneHotEncoder,
  type OneHotEncoderOptions,
  OrdinalEncoder,
  type OrdinalEncoderOptions,
} from './categories/encoders.js';
export {
  type ColumnAction,
  type ColumnStep,
  ColumnTransformer,
  type ColumnTransformerOptions,
} from './compose/column-transformer.js';
export { Pipeline, type PipelineStep } from './compose/pipeline.js';
export type { Cell, Data } from './data/input.js';
export { DateEncoder, type DateEncoderOptions, type DatePart } from './dates/date-encoder.js';
export { SimpleImputer, type SimpleImputerOptions } from './numbers/imputer.js';
export { MinMaxScaler, type MinMaxScalerOptions } from './numbers/min-max-scaler.js';
export { Normalizer, type NormalizerOptions } from './numbers/normalizer.js';
export { PCA, type PCAOptions } from './numbers/pca.js';
export { RobustScaler, type RobustScalerOptions } from './numbers/robust-scaler.js';
export { StandardScaler, type StandardScalerOptions } from './numbers/standard-scaler.js';
export type { Preprocessor } from './preprocessor.js';
export { type BatchesOptions, batches } from './rows/batches.js';
export type { Rows } from './rows/sources.js';
export { type SplitOptions, trainTestSplit } from './rows/split.js';
export type { SavedPreprocessor } from './saving/format.js';
export { fromJSON } from './saving/from-json.js';
export { TfidfVectorizer, type TfidfVectorizerOptions } from './text/tfidf.js';
