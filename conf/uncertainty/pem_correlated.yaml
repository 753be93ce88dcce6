# Point estimates along principal components, with the fleet's inputs correlated.
name: pem_correlated
