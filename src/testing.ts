export * from '@localpop/testing';
