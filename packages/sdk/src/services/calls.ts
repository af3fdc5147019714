/** Host calls for backends, stores and the platform's other services. */
export interface ServiceCalls {
  backendExists(name: string): boolean;
}
