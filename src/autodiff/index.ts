export { type CustomGradientFunc, customGrad, type GradSaveFunc } from './custom-grad.js';
export { grad, grads, valueAndGrad, valueAndGrads } from './grad.js';
export { stopGradient } from './stop-gradient.js';
export { variableGrads } from './variable-grads.js';
