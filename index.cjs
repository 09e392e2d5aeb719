throw new Error('Vitest cannot be imported in a CommonJS module using require(). Please use "import" instead.')
